import { once } from 'node:events'
import { connect, createServer, type Socket } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { onFreePorts } from './free-ports.js'
import { type Broker, type BrokerOptions, startBroker } from './start-broker.js'

export interface ProxiedRequest {
  readonly node: number
  readonly apiKey: number
  /** From the header on. It may be changed in place. */
  readonly bytes: Buffer
}

/** What happens to a request. Each step waits for the one before it on its connection. */
export interface Fault {
  /** Awaited before the broker gets the request. */
  readonly hold?: Promise<unknown>
  /** Milliseconds by which the reply is late. */
  readonly delay?: number
  /** `request` and `reply` end the connection in place of that message. `silence` swallows the replies from here on. */
  readonly drop?: 'request' | 'reply' | 'silence'
  /** Changes the reply in place. It starts with the correlation id. */
  readonly edit?: (reply: Buffer) => void
}

/** A cluster with a second listener on each node, which clients reach through a proxy. */
export interface ProxiedBroker extends Broker {
  readonly proxies: readonly string[]
  intercept: ((request: ProxiedRequest) => Fault | undefined) | undefined
}

type ProxiedOptions = BrokerOptions & { readonly config?: Readonly<Record<string, string>> }

export function startProxiedBroker(options: ProxiedOptions = {}): Promise<ProxiedBroker> {
  return onFreePorts(options.nodes ?? 1, (inner) => startBehindProxies(inner, options))
}

/** `inner` holds the port that each node's proxy leads to. */
async function startBehindProxies(
  inner: readonly number[],
  options: ProxiedOptions,
): Promise<ProxiedBroker> {
  const sockets = new Set<Socket>()
  const servers = inner.map((port, index) =>
    createServer((client) => {
      const pair = [client, connect(port, '127.0.0.1')] as const
      for (const socket of pair) {
        sockets.add(socket.setNoDelay().on('error', () => {}))
        socket.once('close', () => sockets.delete(socket) && pair.forEach((end) => end.destroy()))
      }
      relay(...pair, (bytes) =>
        proxied.intercept?.({ node: index + 1, apiKey: bytes.readInt16BE(0), bytes }),
      )
    }).listen(0, '127.0.0.1'),
  )
  await Promise.all(servers.map((server) => once(server, 'listening')))
  const proxies = servers.map(
    (server) => `127.0.0.1:${(server.address() as { port: number }).port}`,
  )
  function closeProxies(): void {
    for (const server of servers) server.close()
    for (const socket of sockets) socket.destroy()
  }
  const broker = await startBroker({
    ...options,
    config(usual) {
      const index = Number(usual['node.id']) - 1
      return {
        listeners: `${usual.listeners},PROXIED://127.0.0.1:${inner[index]}`,
        'advertised.listeners': `${usual['advertised.listeners']},PROXIED://${proxies[index]}`,
        'listener.security.protocol.map':
          'PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,PROXIED:PLAINTEXT',
        ...options.config,
      }
    },
  }).catch((error: unknown) => {
    closeProxies()
    throw error
  })
  const proxied: ProxiedBroker = {
    ...broker,
    proxies,
    intercept: undefined,
    stop() {
      closeProxies()
      return broker.stop()
    },
  }
  return proxied
}

function relay(
  client: Socket,
  broker: Socket,
  faultOf: (request: Buffer) => Fault | undefined,
): void {
  // A broker answers in order.
  const faults: Fault[] = []
  let silent = false
  eachFrame(client, async (frame) => {
    const fault = faultOf(frame.subarray(4)) ?? {}
    faults.push(fault)
    await fault.hold
    if (fault.drop === 'request') client.destroy()
    else broker.write(frame)
  })
  eachFrame(broker, async (frame) => {
    const { delay, drop, edit } = faults.shift()!
    if (delay) await sleep(delay)
    edit?.(frame.subarray(4))
    silent ||= drop === 'silence'
    if (drop === 'reply') client.destroy()
    else if (!silent) client.write(frame)
  })
}

function eachFrame(socket: Socket, handle: (frame: Buffer) => Promise<void>): void {
  let [held, last] = [Buffer.alloc(0), Promise.resolve()]
  socket.on('data', (data: Buffer) => {
    held = Buffer.concat([held, data])
    for (
      let size;
      held.length >= 4 && held.length >= (size = held.readInt32BE() + 4);
      held = held.subarray(size)
    ) {
      const frame = held.subarray(0, size)
      last = last.then(() => handle(frame))
    }
  })
}
