import { randomInt } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type Server } from 'node:net'

// Systems give outgoing connections ports from 32768 up. A port below that is not lost to one of
// them while its server starts, or is down for a restart.
const LOWEST_PORT = 15_000
const HIGHEST_PORT = 32_000
const MAX_STARTS = 5

/** A server could not listen on the port that it was given. */
export class PortTakenError extends Error {
  readonly port: number

  constructor(server: string, port: number) {
    super(`${server} cannot listen on port ${port}, which is taken`)
    this.port = port
  }
}

async function holdFreePort(): Promise<{ server: Server; port: number }> {
  for (;;) {
    const port = randomInt(LOWEST_PORT, HIGHEST_PORT)
    const server = createServer().listen(port, '127.0.0.1')
    try {
      await once(server, 'listening')
      return { server, port }
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error
    }
  }
}

/** Distinct loopback ports that nothing listens on just now. */
export async function freePorts(count: number): Promise<number[]> {
  const held = await Promise.all(Array.from({ length: count }, holdFreePort))
  await Promise.all(held.map(({ server }) => once(server.close(), 'close')))
  return held.map(({ port }) => port)
}

/**
 * Starts a server on free ports. Another process may take one before the server listens on it.
 * `start` then cleans up and rejects with a `PortTakenError`, and is called again with other ports.
 */
export async function onFreePorts<T>(
  count: number,
  start: (ports: number[]) => Promise<T>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    const ports = await freePorts(count)
    try {
      return await start(ports)
    } catch (error) {
      // A port that the caller chose is for the caller to replace.
      const lostOwnPort = error instanceof PortTakenError && ports.includes(error.port)
      if (!lostOwnPort || attempt === MAX_STARTS) throw error
    }
  }
}
