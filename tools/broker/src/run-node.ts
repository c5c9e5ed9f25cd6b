import { spawn } from 'node:child_process'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { PortTakenError } from './free-ports.js'

/** One Kafka process. */
export interface RunningNode {
  /** Settles once it serves clients. */
  readonly ready: Promise<void>
  stop(signal: 'SIGTERM' | 'SIGKILL'): Promise<void>
}

const LAUNCHER = fileURLToPath(new URL('../Launcher.java', import.meta.url))
const START_TIMEOUT = 180_000
const BIND_FAILURE = /failed to bind to \S*:(\d+): Address already in use/

export function runNode(javaArgs: readonly string[], launcherArgs: readonly string[]): RunningNode {
  // In its own process group, so that Ctrl-C reaches it only through the launcher, which cleans up.
  const child = spawn('java', [...javaArgs, LAUNCHER, ...launcherArgs], {
    stdio: ['pipe', 'ignore', 'pipe'],
    detached: true,
  })
  const closed = new Promise<void>((resolve) => child.once('close', () => resolve()))
  const log: string[] = []
  const ready = new Promise<void>((resolve, reject) => {
    const fail = (why: string): void => reject(new Error(`Kafka ${why}:\n${log.join('\n')}`))
    setTimeout(fail, START_TIMEOUT, 'did not start in time').unref()
    child.once('error', reject).once('close', () => fail('ended while starting'))
    createInterface({ input: child.stderr }).on('line', (line) => {
      if (line.includes('Kafka Server started')) resolve()
      const takenPort = BIND_FAILURE.exec(line)?.[1]
      if (takenPort) reject(new PortTakenError('Kafka', Number(takenPort)))
      log.push(line)
      if (log.length > 30) log.shift()
    })
  })
  return {
    ready,
    async stop(signal) {
      child.kill(signal)
      await closed
    },
  }
}
