import { spawnSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { cachedClasspath, resolveClasspath } from './classpath.js'
import { onFreePorts } from './free-ports.js'
import { nodeConfig } from './node-config.js'
import { type RunningNode, runNode } from './run-node.js'

type Config = Readonly<Record<string, string>>

export interface BrokerOptions {
  /** Default: 1. */
  readonly nodes?: 1 | 3
  /** Broker settings on top of the usual ones, or a function that changes those. */
  readonly config?: Config | ((usual: Config) => Config)
  /** More arguments for the JVM. */
  readonly javaArgs?: readonly string[]
  /** A folder of classes that its settings name. */
  readonly classes?: string
  /** More arguments for `kafka-storage format`, such as `--add-scram`. */
  readonly formatArgs?: readonly string[]
  readonly onProgress?: (message: string) => void
  /** Gives up on starting and leaves nothing behind. It has no effect on a cluster that has started. */
  readonly signal?: AbortSignal | undefined
}

/** A running cluster. Its nodes are numbered from 1. */
export interface Broker {
  /** Each node's `host:port`. */
  readonly brokers: readonly string[]
  /** Shuts a node down in order, or kills it, and keeps its data. */
  stopNode(id: number, signal?: 'SIGTERM' | 'SIGKILL'): Promise<void>
  startNode(id: number): Promise<void>
  /** Ends every node and removes the data. That also happens when this process ends. */
  stop(): Promise<void>
}

const POM = fileURLToPath(new URL('../pom.xml', import.meta.url))
const JAVA_ARGS = [
  '-Xmx768m',
  '-XX:+UseSerialGC',
  '-XX:TieredStopAtLevel=1',
  '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn',
  '-Dorg.slf4j.simpleLogger.log.kafka.server.KafkaRaftServer=info',
]

/** Whether there is Java 17 or later, and either Maven or the jars from an earlier run. */
export function canStartBroker(): boolean {
  const version = /version "(\d+)/.exec(spawnSync('java', ['-version']).stderr?.toString() ?? '')
  if (Number(version?.[1] ?? 0) < 17) return false
  return cachedClasspath(POM) !== undefined || spawnSync('mvn', ['-v']).status === 0
}

/** Kafka's jars, which hold the Java client too. */
export function kafkaClasspath(onDownload?: () => void, signal?: AbortSignal): Promise<string> {
  return resolveClasspath(POM, onDownload, signal)
}

/** Starts Apache Kafka on free loopback ports, with its data in a temporary folder. */
export async function startBroker(options: BrokerOptions = {}): Promise<Broker> {
  const { nodes = 1, onProgress, signal } = options
  signal?.throwIfAborted()
  const classpath = await kafkaClasspath(
    () => onProgress?.('Downloading Apache Kafka with Maven (about 45 MB, the first time only)...'),
    signal,
  )
  onProgress?.('Starting Apache Kafka...')
  return onFreePorts(nodes * 2, (free) => startCluster(classpath, free, options))
}

/** `free` holds each node's port for clients, and then each node's port as a controller. */
async function startCluster(
  classpath: string,
  free: readonly number[],
  options: BrokerOptions,
): Promise<Broker> {
  const { nodes = 1, config = {}, javaArgs = [], formatArgs = [], signal } = options
  const folder = await mkdtemp(join(tmpdir(), 'rowtail-kafka-'))
  const ports = Array.from({ length: nodes }, (_, i) => ({
    client: free[i]!,
    controller: free[nodes + i]!,
  }))
  const clusterId = `--cluster-id=${randomBytes(16).toString('base64url')}`
  const running = new Map<number, RunningNode>()
  let stopped = false

  const broker: Broker = {
    brokers: ports.map(({ client }) => `127.0.0.1:${client}`),
    async startNode(id) {
      if (!ports[id - 1]) throw new Error(`there is no node ${id}: the cluster has ${nodes}`)
      if (stopped) throw new Error('the cluster has been stopped')
      if (running.has(id)) return running.get(id)!.ready
      const usual = nodeConfig(id, ports, join(folder, `data-${id}`))
      const settings = { ...usual, ...(typeof config === 'function' ? config(usual) : config) }
      const file = join(folder, `node-${id}.properties`)
      // Nothing is awaited until the node is listed, so that `stop` cannot miss it.
      writeFileSync(
        file,
        Object.entries(settings)
          .map(([key, value]) => `${key}=${value}\n`)
          .join(''),
      )
      const node = runNode(
        [
          ...JAVA_ARGS,
          `-Djava.io.tmpdir=${folder}`,
          ...javaArgs,
          '-cp',
          [classpath, options.classes ?? []].flat().join(delimiter),
        ],
        [folder, file, clusterId, '--ignore-formatted', ...formatArgs],
      )
      running.set(id, node)
      await node.ready
    },
    async stopNode(id, how = 'SIGTERM') {
      await running.get(id)?.stop(how)
      running.delete(id)
    },
    async stop() {
      stopped = true
      await Promise.all([...running.values()].map((node) => node.stop('SIGKILL')))
      await rm(folder, { recursive: true, force: true })
    },
  }
  const giveUp = (): void => running.forEach((node) => void node.stop('SIGKILL'))
  signal?.addEventListener('abort', giveUp)
  try {
    signal?.throwIfAborted()
    await Promise.all(ports.map((_, index) => broker.startNode(index + 1)))
    return broker
  } catch (error) {
    await broker.stop()
    signal?.throwIfAborted()
    throw error
  } finally {
    signal?.removeEventListener('abort', giveUp)
  }
}
