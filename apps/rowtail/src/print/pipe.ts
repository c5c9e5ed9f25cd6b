import { spawn } from 'node:child_process'
import { fstatSync } from 'node:fs'

/** Standard output, for a command that may write for ever. */
export interface Pipe {
  /** Aborted once nobody reads any more. */
  readonly signal: AbortSignal
  /** Settles when the reader has taken the chunk, which is what keeps memory flat. */
  write(chunk: Uint8Array | string): Promise<void>
  close(): void
}

/** `forTerminal` makes one line harmless, and is used only where the output is a terminal. */
export function openPipe(follows: boolean, forTerminal?: (line: string) => string): Pipe {
  const abort = new AbortController()
  const { stdout, stderr } = process
  stdout.on('error', () => abort.abort())
  stderr.on('error', () => {})
  const stopWatching = follows ? watchReader(() => abort.abort()) : undefined
  return {
    signal: abort.signal,
    write: (chunk) =>
      new Promise((resolve, reject) => {
        if (abort.signal.aborted || chunk.length === 0) return resolve()
        const guarded =
          stdout.isTTY && forTerminal
            ? Buffer.from(chunk).toString().split('\n').map(forTerminal).join('\n')
            : chunk
        stdout.write(guarded, (error?: NodeJS.ErrnoException | null) => {
          if (error) abort.abort()
          if (!error || error.code === 'EPIPE' || error.code === 'ECONNRESET') resolve()
          else reject(error)
        })
      }),
    close: () => stopWatching?.(),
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
