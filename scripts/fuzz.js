// Feeds seeded, damaged input to every parser. The only good outcomes are a result and a RowtailError.
// Usage: npm run fuzz -- [--minutes 10 | --cases N] [--seed N] [--target NAME] [--replay CASE]
import { randomInt } from 'node:crypto'
import { parseArgs } from 'node:util'
import { supervise } from './fuzz/supervise.js'
import { targets } from './fuzz/targets.js'

const { values: flags } = parseArgs({
  options: {
    minutes: { type: 'string', default: '10' },
    cases: { type: 'string' },
    seed: { type: 'string', default: `${randomInt(2 ** 31)}` },
    target: { type: 'string', multiple: true },
    replay: { type: 'string' },
  },
})
const names = flags.target ?? Object.keys(targets)
const unknown = names.find((name) => !Object.hasOwn(targets, name))
if (unknown) {
  console.error(`There is no target ${unknown}. These are: ${Object.keys(targets).join(', ')}.`)
  process.exit(2)
}

const LANES = 2
const first = Number(flags.replay ?? 0)
const count = flags.replay === undefined ? Number(flags.cases ?? Infinity) : 1
const rounds = Math.ceil(names.length / LANES)
const seconds = count === Infinity ? (Number(flags.minutes) * 60) / rounds : Infinity

async function fuzz(target) {
  const { cases, accepted, findings } = await supervise({
    module: new URL('fuzz/targets.js', import.meta.url).href,
    target,
    seed: Number(flags.seed),
    first,
    count,
    seconds,
    showsInput: flags.replay !== undefined,
  })
  console.log(`${target}: ${cases} cases, ${accepted} gave a result, ${findings.length} findings`)
  for (const { index, fault } of findings) {
    console.log(`  npm run fuzz -- --seed ${flags.seed} --target ${target} --replay ${index}`)
    console.log(fault.replace(/^/gm, '    '))
  }
  // A target whose every input is refused at once tests nothing.
  if (findings.length > 0 || (accepted === 0 && cases > 100)) process.exitCode = 1
}

console.log(`seed ${flags.seed}`)
const queue = [...names]
await Promise.all(
  Array.from({ length: LANES }, async () => {
    while (queue.length > 0) await fuzz(queue.shift())
  }),
)
