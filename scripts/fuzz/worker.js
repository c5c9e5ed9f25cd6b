// Runs a target's cases. See supervise.js.
import { once } from 'node:events'
import { openSync, writeSync } from 'node:fs'
import { inspect } from 'node:util'
import { caseRandom } from './random.js'

const [job] = await once(process, 'message')
const { targets } = await import(job.module)
const { make, run } = await targets[job.target](job.folder)
const progressFile = openSync(job.progressFile, 'r+')
const send = (finding) => new Promise((resolve) => process.send(finding, resolve))

let accepted = 0
const note = (index) => writeSync(progressFile, Int32Array.of(index, accepted), 0, 8, 0)

for (let index = job.first; index < job.end && Date.now() < job.deadline; index++) {
  note(index)
  const input = make(caseRandom(job.seed, index), index)
  if (job.showsInput) console.log(inspect(input, { depth: 3, maxStringLength: 4000 }))
  try {
    await run(input)
    accepted++
    note(index)
  } catch (error) {
    // A format's wrapper turns any error into one of Rowtail's, which would hide a fault in our own formats.
    const isOurs = error?.name === 'RowtailError' && !/ format threw /.test(error.message)
    const stack = (error?.cause ?? error)?.stack ?? String(error)
    if (!isOurs) await send({ index, fault: stack.slice(0, 900) })
  }
  // The heap's cap does not cover buffers.
  const peak = process.resourceUsage().maxRSS / 1024
  if (peak > job.caps.residentMebibytes) {
    writeSync(2, `its resident memory reached ${Math.round(peak)} MiB`)
    process.exit(1)
  }
}
process.exit(0)
