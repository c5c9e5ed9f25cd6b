import { spawn } from 'node:child_process'
import { fstatSync } from 'node:fs'
import { BackgroundWriter } from './background-writer.js'

/** Standard output, for a command that may write for ever. */
export interface Pipe {
  /** Aborted once nobody reads any more. */
  readonly signal: AbortSignal
  /** Settles when the reader has taken nearly all so far, which is what keeps memory flat. */
  write(chunk: Uint8Array | string): Promise<void>
  /** Settles when all is written. It may be called again. */
  close(): Promise<void>
}

/** After so many bytes, an answer is long enough for a second thread to pay. */
const LONG_ANSWER = 1 << 20

const isHangUp = ({ code }: NodeJS.ErrnoException): boolean =>
  code === 'EPIPE' || code === 'ECONNRESET'

/** `forTerminal` makes one line harmless, and is used only where the output is a terminal. */
export function openPipe(follows: boolean, forTerminal?: (line: string) => string): Pipe {
  const abort = new AbortController()
  const { stdout, stderr } = process
  stdout.on('error', () => abort.abort())
  stderr.on('error', () => {})
  const stopWatching = follows ? watchReader(() => abort.abort()) : undefined
  const writeNow = (chunk: Uint8Array | string): Promise<void> =>
    new Promise((resolve, reject) => {
      const guarded =
        stdout.isTTY && forTerminal
          ? Buffer.from(chunk).toString().split('\n').map(forTerminal).join('\n')
          : chunk
      stdout.write(guarded, (error?: NodeJS.ErrnoException | null) => {
        if (error) abort.abort()
        if (!error || isHangUp(error)) resolve()
        else reject(error)
      })
    })
  let background: BackgroundWriter | undefined
  let untilLong = LONG_ANSWER
  return {
    signal: abort.signal,
    async write(chunk) {
      if (abort.signal.aborted || chunk.length === 0) return
      if (untilLong < 0 && stdout.writableLength === 0) {
        background = BackgroundWriter.open(() => abort.abort())
        untilLong = Infinity
      }
      untilLong -= chunk.length
      await (background?.write(typeof chunk === 'string' ? Buffer.from(chunk) : chunk) ??
        writeNow(chunk))
    },
    async close() {
      stopWatching?.()
      const failure = await background?.finish()
      if (failure && !isHangUp(failure)) throw failure
    },
  }
}

/**
 * Only a write tells Node that a pipe has closed, so `| head` on a quiet topic would hang. A socket
 * answers an empty write. A pipe does not, but GNU tail polls its output and dies when it closes.
 * Without GNU tail, the next record ends the command.
 */
function watchReader(onClose: () => void): (() => void) | undefined {
  const stats = fstatSync(1)
  if (stats.isSocket()) {
    const timer = setInterval(() => process.stdout.write(''), 500).unref()
    return () => clearInterval(timer)
  }
  if (!stats.isFIFO() || process.platform !== 'linux') return undefined
  const args = ['-f', '-s', '0.3', `--pid=${process.pid}`, '/dev/null']
  const watcher = spawn('tail', args, { stdio: ['ignore', 'inherit', 'ignore'] })
  watcher.on('error', () => {}).on('exit', (_, signal) => signal === 'SIGPIPE' && onClose())
  return () => watcher.kill()
}

/** Writes a short answer, whose lines are safe for a terminal already. */
export function printLines(lines: readonly string[]): Promise<void> {
  return openPipe(false).write(lines.map((line) => `${line}\n`).join(''))
}
