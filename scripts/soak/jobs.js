// The jobs under test, their input, and what their output must be.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'

export const PARTITIONS = 3
const GUARANTEES = ['exactly-once', 'at-least-once']
/** How many numbers in a row share an upsert key. */
const RUN = 5

export const JOBS = ['append', 'upsert', 'pipeline'].flatMap((kind) =>
  GUARANTEES.map((guarantee) => ({ kind, guarantee, name: `${kind}-${guarantee}` })),
)
export const SOURCES = ['numbers', 'changes']

/** The source records for the numbers from `first` on. */
export function inputOf(first, count) {
  return Array.from({ length: count }, (_, index) => first + index).flatMap((n) => {
    const row = { k: Math.floor(n / RUN), n }
    const change = { before: null, after: row, op: 'c', source: { db: 'soak', table: 'rows' } }
    return [row, change].map((value, index) => ({
      topic: SOURCES[index],
      partition: row.k % PARTITIONS,
      value: Buffer.from(JSON.stringify(value)),
    }))
  })
}

/** Writes a script for the SQL jobs and a file for each pipeline, and gives their paths. */
export function writeJobs(folder, brokers) {
  // The time-outs are short so that a fault costs seconds.
  const client = {
    'properties.bootstrap.servers': brokers.join(),
    'properties.request.timeout.ms': 8000,
  }
  const source = (topic, name) => ({
    topic,
    ...client,
    'properties.group.id': name,
    'properties.session.timeout.ms': 6000,
    'scan.startup.mode': 'earliest-offset',
  })
  const sink = ({ name, guarantee }) => ({
    topic: name,
    ...client,
    'sink.delivery-guarantee': guarantee,
    'sink.transactional-id-prefix': 'soak',
  })
  const table = (name, key, options) =>
    `CREATE TABLE \`${name}\` (k INT ${key}, n INT) WITH (${Object.entries({ connector: 'kafka', 'value.format': 'json', ...options }).map(([option, value]) => `'${option}' = '${value}'`)});\n`
  const upsert = {
    connector: 'upsert-kafka',
    'key.format': 'json',
    'sink.buffer-flush.max-rows': 20,
    'sink.buffer-flush.interval': '1 s',
  }
  const files = { 'jobs.sql': '' }
  for (const job of JOBS) {
    const { kind, name } = job
    if (kind === 'pipeline')
      // JSON is YAML too.
      files[`${name}.yaml`] = JSON.stringify({
        source: { type: 'kafka', ...source('changes', name) },
        sink: { type: 'kafka', ...sink(job) },
      })
    else
      files['jobs.sql'] +=
        table(`${name}-in`, '', source('numbers', name)) +
        (kind === 'upsert'
          ? table(name, 'PRIMARY KEY NOT ENFORCED', { ...sink(job), ...upsert })
          : table(name, '', sink(job))) +
        `INSERT INTO \`${name}\` SELECT k, n FROM \`${name}-in\`;\n`
  }
  return Object.entries(files).map(([name, text]) => {
    writeFileSync(join(folder, name), text)
    return join(folder, name)
  })
}

/** Compares a job's output with the numbers below `total`. An upsert owes only each key's last. */
export function tally({ kind }, values, total) {
  const numbers = values.map((value) => JSON.parse(value)).map((row) => (row.after ?? row).n)
  const seen = new Set(numbers)
  const owed = Array.from({ length: total }, (_, n) => n).filter(
    (n) => kind !== 'upsert' || n % RUN === RUN - 1 || n === total - 1,
  )
  // Under an upsert key, a number that is no greater than the last is a repeat too.
  const highest = new Map()
  const repeated = numbers.filter((n) => {
    const key = kind === 'upsert' ? Math.floor(n / RUN) : n
    return n <= highest.get(key) || !highest.set(key, n)
  })
  return {
    records: numbers.length,
    lost: owed.filter((n) => !seen.has(n)).length,
    repeated: repeated.length,
  }
}
