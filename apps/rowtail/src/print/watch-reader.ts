import { spawn } from 'node:child_process'
import type { Stats } from 'node:fs'

/**
 * Calls `onClose` when the reader of standard output has gone, and gives a function that stops the watch.
 *
 * Only a write tells Node that a pipe has closed, so `| head` on a quiet topic would hang. A socket
 * answers an empty write. A pipe does not, but GNU tail polls its output and dies when it closes.
 * Without GNU tail, the next record ends the command.
 */
export function watchReader(output: Stats, onClose: () => void): (() => void) | undefined {
  if (output.isSocket()) {
    process.stdout.on('error', onClose)
    const timer = setInterval(() => process.stdout.write(''), 500).unref()
    return () => clearInterval(timer)
  }
  if (!output.isFIFO() || process.platform !== 'linux') return undefined
  const args = ['-f', '-s', '0.3', `--pid=${process.pid}`, '/dev/null']
  const watcher = spawn('tail', args, { stdio: ['ignore', 'inherit', 'ignore'] })
  watcher.on('error', () => {})
  watcher.on('exit', (_, signal) => {
    if (signal === 'SIGPIPE') onClose()
  })
  return () => watcher.kill()
}
