// Runs MySQL pipelines under a seeded writer, through kills and restarts. The Java consumer reads the topics, and SELECT judges.
// Usage: node scripts/soak-mysql.js [--server mysql|mariadb] [--kills 10] [--seed 1] [--rows 60000]
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { isDeepStrictEqual, parseArgs } from 'node:util'
import { startBroker, startTestDatabase } from '@rowtail/broker'
import fc from 'fast-check'
import { startJudge } from './soak/judge.js'
import { createShop, fold, selectAll, TABLES, writeOnce } from './soak/shop.js'

const text = (fallback) => ({ type: 'string', default: fallback })
const { values } = parseArgs({
  options: { server: text('mysql'), kills: text('10'), seed: text('1'), rows: text('60000') },
})
const [kills, seed, rows] = [values.kills, values.seed, values.rows].map(Number)
const drawing = (own) => {
  const draws = fc.sample(fc.noBias(fc.nat()), { seed: own, numRuns: 50_000 })
  let at = 0
  return (below) => draws[at++ % draws.length] % below
}
const draw = drawing(seed)

const BIN = `${import.meta.dirname}/../apps/rowtail/bin/rowtail.js`
const JOBS = [
  { name: 'debezium', format: 'debezium-json', guarantee: 'at-least-once' },
  { name: 'canal', format: 'canal-json', guarantee: 'exactly-once' },
]
const folder = mkdtempSync(join(tmpdir(), 'rowtail-soak-'))
const [broker, database] = await Promise.all([startBroker(), startTestDatabase(values.server)])
const judge = await startJudge(broker.brokers)
const failures = []
let workers = []

function start({ name, format, guarantee }) {
  const file = join(folder, `${name}.yaml`)
  const pipeline = {
    source: {
      type: 'mysql',
      ...database.options,
      tables: 'shop.\\.*',
      'scan.incremental.snapshot.chunk.size': 50,
    },
    sink: {
      type: 'kafka',
      'properties.bootstrap.servers': broker.brokers[0],
      'value.format': format,
      'sink.delivery-guarantee': guarantee,
      'partition.strategy': 'hash-by-key',
    },
    route: [{ 'source-table': 'shop.\\.*', 'sink-table': `${name}.<>`, 'replace-symbol': '<>' }],
    pipeline: { name, parallelism: 2 },
  }
  writeFileSync(file, JSON.stringify(pipeline))
  const child = spawn(process.execPath, [BIN, 'run', file], { stdio: ['ignore', 'ignore', 'pipe'] })
  const worker = { child, said: '', closed: once(child, 'close') }
  child.stderr.on('data', (more) => (worker.said += more))
  worker.closed.then(
    ([status]) => status && failures.push(`${name} ended with ${status}: ${worker.said}`),
  )
  return worker
}

const stop = (signal) =>
  Promise.all(workers.map(({ child, closed }) => (child.kill(signal), closed)))

async function running(phase) {
  while (failures.length === 0 && !workers.every(({ said }) => phase.test(said))) await sleep(20)
}

async function soak() {
  await createShop(database.sql, rows)
  let [writes, writing, inSnapshot] = [0, true, 0]
  const writers = [1, 2].map(async (number) => {
    const own = drawing(seed * 10 + number)
    while (writing)
      try {
        const session = await database.connect()
        for (; writing; writes++, await sleep(5)) await writeOnce(session, own, rows)
      } catch {
        // The server is restarting.
        await sleep(200)
      }
  })
  for (let kill = 0; kill <= kills && failures.length === 0; kill++) {
    workers = JOBS.map(start)
    await running(kill <= kills / 2 ? /snapshot of|following/ : /following/)
    if (kill === Math.floor(kills / 3)) await database.restart('SIGKILL')
    if (kill === Math.floor((2 * kills) / 3))
      await broker.stopNode(1, 'SIGKILL').then(() => broker.startNode(1))
    if (kill === kills) break
    await sleep(400 + draw(kill < kills / 3 ? 400 : 2500))
    await stop('SIGKILL')
    inSnapshot += Number(workers.some(({ said }) => !said.includes('following')))
  }
  writing = false
  await Promise.all(writers)

  const results = {}
  const deadline = Date.now() + 120_000
  for (const table of TABLES) {
    const wanted = await selectAll(database.sql, table)
    for (const { name } of JOBS)
      for (let wrong = 1; wrong > 0 && failures.length === 0; await sleep(wrong && 1000)) {
        const records = await judge.ask(`read ${name}.${table}`).catch(() => [])
        const found = fold(records, table)
        wrong = [...new Set([...wanted.keys(), ...found.keys()])].filter(
          (key) => !isDeepStrictEqual(found.get(key), wanted.get(key)),
        ).length
        results[`${name}.${table}`] = { rows: wanted.size, records: records.length, wrong }
        if (wrong > 0 && Date.now() > deadline)
          failures.push(`${name}.${table} does not fold to its table`)
      }
  }
  await stop('SIGTERM')
  console.log(
    JSON.stringify({ server: values.server, seed, writes, kills, inSnapshot, results }, null, 2),
  )
}

try {
  await soak()
} finally {
  await stop('SIGKILL')
  judge.stop()
  await Promise.all([broker.stop(), database.stop()])
  rmSync(folder, { recursive: true })
}
for (const failure of failures) console.error(failure)
process.exitCode = Number(failures.length > 0)
