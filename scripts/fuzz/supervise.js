// A hang or a full heap cannot be caught from within. So the cases run in a worker process, which writes
// the number of each to a file before it starts. This side watches that number, and ends a worker that
// stays too long at one. After such an end, or a crash, a new worker goes on with the next case.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const WORKER = new URL('worker.js', import.meta.url)
const MAX_FINDINGS = 12

const CAPS = { caseSeconds: 5, heapMebibytes: 512, residentMebibytes: 1024 }

function readProgress(file) {
  const bytes = readFileSync(file)
  return { index: bytes.readInt32LE(0), accepted: bytes.readInt32LE(4) }
}

/** Runs one worker to its end, and gives how far it came. */
async function runWorker(job, report) {
  const { progressFile, caps } = job
  // The index -1 stands for the target's set-up.
  writeFileSync(progressFile, Buffer.from(Int32Array.of(-1, 0).buffer))
  const worker = fork(WORKER, {
    execArgv: [`--max-old-space-size=${caps.heapMebibytes}`],
    stdio: ['ignore', 'inherit', 'pipe', 'ipc'],
    serialization: 'advanced',
  })
  let errors = ''
  worker.stderr.on('data', (text) => (errors += text))
  worker.on('message', report)
  worker.send(job)

  let seen = { index: -1, at: Date.now() }
  let isHung = false
  const watch = setInterval(() => {
    const { index } = readProgress(progressFile)
    if (index !== seen.index) seen = { index, at: Date.now() }
    else if (index >= 0 && Date.now() - seen.at > caps.caseSeconds * 1000) {
      isHung = true
      worker.kill('SIGKILL')
    }
  }, 100)
  const [status] = await once(worker, 'close')
  clearInterval(watch)

  const progress = readProgress(progressFile)
  if (status === 0) return { ...progress, isDone: true }
  if (progress.index < 0) throw new Error(`${job.target} could not be set up:\n${errors}`)
  const cause = /FATAL ERROR.*/.exec(errors)?.[0] ?? errors.trim().slice(0, 1000)
  const fault = isHung ? `it took over ${caps.caseSeconds} s` : `the process ended: ${cause}`
  report({ index: progress.index, fault })
  return { ...progress, isDone: false }
}

/** Runs a target's cases from `first`, until `count` are done or `seconds` have passed. */
export async function supervise({ first, count, seconds, caps = CAPS, ...job }) {
  const folder = mkdtempSync(join(tmpdir(), 'rowtail-fuzz-'))
  const progressFile = join(folder, 'progress')
  const limits = { end: first + count, deadline: Date.now() + seconds * 1000 }
  // Errors that come from one line are one finding.
  const findings = new Map()
  const report = (finding) => {
    const place = /^\s+at .*file:.*/m.exec(finding.fault)?.[0] ?? finding.index
    if (!findings.has(place)) findings.set(place, finding)
  }
  let next = first
  let accepted = 0
  try {
    while (next < limits.end && findings.size < MAX_FINDINGS) {
      const run = await runWorker(
        { ...job, ...limits, first: next, folder, progressFile, caps },
        report,
      )
      next = Math.max(next, run.index + 1)
      accepted += run.accepted
      if (run.isDone) break
    }
  } finally {
    rmSync(folder, { recursive: true })
  }
  return { cases: next - first, accepted, findings: [...findings.values()] }
}
