import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'

const BIN = fileURLToPath(new URL('../../apps/rowtail/bin/rowtail.js', import.meta.url))

/** Runs each file in a process. `onFailure` hears of one that ends unasked, or badly. */
export function startWorker(files, onFailure) {
  let sent
  const processes = files.map((file) => {
    const child = spawn(process.execPath, [BIN, 'run', file], {
      stdio: ['ignore', 'ignore', 'pipe'],
    })
    let log = ''
    const working = new Promise((resolve) =>
      child.stderr
        .setEncoding('utf8')
        .on('data', (text) => (log += text).includes('working on') && resolve()),
    )
    const ended = once(child, 'close').then(([status]) => {
      if (sent !== 'SIGKILL' && (!sent || status !== 0))
        onFailure(`${file} ended with ${status}:\n${log.slice(-1500)}`)
    })
    return { child, ended, ready: Promise.race([working, ended]) }
  })
  return {
    ready: Promise.all(processes.map(({ ready }) => ready)),
    async stop(signal) {
      sent = signal
      for (const { child } of processes) child.kill(signal)
      await Promise.all(processes.map(({ ended }) => ended))
    },
  }
}
