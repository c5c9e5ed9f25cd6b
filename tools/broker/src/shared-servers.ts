// The servers that a whole test run shares. The run's main process starts each when a test first asks
// for it, so a run that needs none starts none. Tests are in other processes, and ask over HTTP.
import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { type Broker, startBroker } from './start-broker.js'
import type { DatabaseKind } from './start-database.js'
import {
  type DatabaseClient,
  openDatabaseClient,
  startTestDatabase,
} from './start-test-database.js'

type ServerKind = 'kafka' | DatabaseKind

interface SharedServer {
  /** What a test is told, as JSON. */
  readonly address: unknown
  stop(): Promise<void>
}

/** Tests write records with any timestamp, however old or far ahead. */
const BROKER_CONFIG = {
  'log.retention.ms': '-1',
  'log.message.timestamp.after.max.ms': `${2n ** 62n}`,
}

async function startServer(kind: ServerKind): Promise<SharedServer> {
  if (kind === 'kafka') {
    const broker = await startBroker({ config: BROKER_CONFIG })
    return { address: broker.brokers, stop: () => broker.stop() }
  }
  // In a zone that is not UTC, a time that is left unconverted shows.
  const database = await startTestDatabase(kind, ['--default-time-zone=+08:00'])
  return { address: database.port, stop: () => database.stop() }
}

/** Answers the processes that this one starts from now on. The result stops all that was started. */
export async function hostSharedServers(): Promise<() => Promise<void>> {
  const started = new Map<ServerKind, Promise<SharedServer>>()
  const host = createServer((request, response) => {
    const kind = request.url!.slice(1) as ServerKind
    const server = started.get(kind) ?? startServer(kind)
    started.set(kind, server)
    server.then(
      ({ address }) => response.end(JSON.stringify(address)),
      (error: Error) => response.writeHead(500).end(error.message),
    )
  })
  await once(host.listen(0, '127.0.0.1'), 'listening')
  process.env.ROWTAIL_SHARED_SERVERS = `http://127.0.0.1:${(host.address() as AddressInfo).port}`
  return async () => {
    host.close().closeAllConnections()
    for (const result of await Promise.allSettled(started.values()))
      if (result.status === 'fulfilled') await result.value.stop()
  }
}

async function addressOf(kind: ServerKind): Promise<unknown> {
  const host = process.env.ROWTAIL_SHARED_SERVERS
  if (host === undefined) throw new Error('only the full test run has shared servers')
  // A kept connection may be closed while a test blocks its process.
  const response = await fetch(`${host}/${kind}`, { headers: { connection: 'close' } })
  if (!response.ok) throw new Error(await response.text())
  return response.json()
}

/** The run's plain broker. Other suites use it at the same time, so names must be a suite's own. */
export async function sharedBroker(): Promise<Pick<Broker, 'brokers'>> {
  return { brokers: (await addressOf('kafka')) as string[] }
}

/** New sessions on the run's database server, under the same rule. */
export async function sharedDatabase(kind: DatabaseKind): Promise<DatabaseClient> {
  return openDatabaseClient((await addressOf(kind)) as number)
}
