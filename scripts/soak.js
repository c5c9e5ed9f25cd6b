// Runs append, upsert and pipeline jobs on three brokers through seeded faults, and has the Java consumer judge.
// Usage: node scripts/soak.js [--faults 100] [--seed 1]
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { parseArgs } from 'node:util'
import { startProxiedBroker } from '@rowtail/broker'
import { connect } from '@rowtail/kafka'
import fc from 'fast-check'
import { inputOf, JOBS, PARTITIONS, SOURCES, tally, writeJobs } from './soak/jobs.js'
import { startJudge } from './soak/judge.js'
import { startWorker } from './soak/worker.js'

const { values } = parseArgs({
  options: { faults: { type: 'string', default: '100' }, seed: { type: 'string', default: '1' } },
})
const [count, seed] = [Number(values.faults), Number(values.seed)]
const draws = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 100_000 }).values()
const draw = (below) => draws.next().value % below

const folder = mkdtempSync(join(tmpdir(), 'rowtail-soak-'))
const broker = await startProxiedBroker({ nodes: 3, config: { 'min.insync.replicas': '2' } })
const [cluster, judge] = await Promise.all([
  connect({ brokers: broker.brokers }),
  startJudge(broker.brokers),
])
const topics = [...SOURCES, ...JOBS.map(({ name }) => name)]
const files = writeJobs(folder, broker.proxies)
const failures = []
const start = () => startWorker(files, (failure) => failures.push(failure))
let first, second

/** Gives a share of the workers' requests a fault, for a while. It says whether any got one. */
async function disturb(fault, oneIn) {
  let hit = false
  broker.intercept = () => (draw(oneIn) === 0 ? ((hit = true), fault()) : undefined)
  await sleep(2000)
  broker.intercept = undefined
  return hit
}

/** Each gives false if it had no effect, and is then not counted. */
const FAULTS = {
  async 'worker killed'() {
    await first.stop('SIGKILL')
    await (first = start()).ready
  },
  async 'broker killed'() {
    const node = 1 + draw(3)
    await broker.stopNode(node, 'SIGKILL')
    await sleep(draw(6000))
    await broker.startNode(node)
  },
  'leaders moved': () =>
    judge
      .ask(`lead ${1 + draw(3)} __consumer_offsets __transaction_state ${topics.join(' ')}`)
      .catch(() => false),
  'replies dropped': () => disturb(() => ({ drop: draw(20) === 0 ? 'silence' : 'reply' }), 8),
  'replies delayed': () => disturb(() => ({ delay: draw(20) === 0 ? 9000 : draw(2000) }), 8),
  async 'second worker joined or left'() {
    await second?.stop('SIGTERM')
    await (second = second ? undefined : start())?.ready
  },
}

async function soak() {
  for (const topic of topics)
    await cluster.createTopic(topic, { partitions: PARTITIONS, replicationFactor: 3 })
  await (first = start()).ready
  // The sources never rest, so that each fault finds work in progress.
  let [total, feeds] = [0, true]
  const producer = await cluster.producer()
  const feeding = (async () => {
    for (; feeds; total += 13, await sleep(100)) await producer.send(inputOf(total, 13))
  })().catch((error) => failures.push(`the input failed: ${error.message}`))

  const made = Object.fromEntries(Object.keys(FAULTS).map((name) => [name, 0]))
  for (
    let done = 0, deck = [];
    done < count && failures.length === 0;
    await sleep(500 + draw(2000))
  ) {
    // Each kind comes once in each round.
    if (deck.length === 0) deck = Object.keys(FAULTS)
    const [name] = deck.splice(draw(deck.length), 1)
    if ((await FAULTS[name]()) === false) continue
    made[name]++
    console.error(`${++done}: ${name}`)
  }
  feeds = false
  await feeding

  const read = async (job) => tally(job, await judge.ask(`read ${job.name}`), total)
  const deadline = Date.now() + 120_000
  for (const job of JOBS)
    while (failures.length === 0 && (await read(job)).lost > 0 && Date.now() < deadline)
      await sleep(1000)
  await Promise.all([first, second].map((worker) => worker?.stop('SIGTERM')))
  const results = {}
  for (const job of JOBS) {
    const { lost, repeated } = (results[job.name] = await read(job))
    if (lost > 0 || (repeated > 0 && job.guarantee === 'exactly-once'))
      failures.push(`${job.name} broke its guarantee`)
  }
  console.log(JSON.stringify({ seed, rows: total, faults: made, results }, null, 2))
}

try {
  await soak()
} finally {
  await Promise.all([first, second].map((worker) => worker?.stop('SIGKILL')))
  judge.stop()
  await cluster.close()
  await broker.stop()
  rmSync(folder, { recursive: true })
}
for (const failure of failures) console.error(failure)
process.exitCode = Number(failures.length > 0)
