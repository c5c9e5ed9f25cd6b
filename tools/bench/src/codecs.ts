import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { startOracle } from '@rowtail/flink-oracle'
import { type Result, thousands } from './result.js'
import { tables } from './tables.js'
import { makeWorkload } from './workloads.js'

/** For each workload, the least ratio against each peer. */
const TARGETS: Readonly<Record<string, Readonly<Record<string, number>>>> = {
  json: { 'JSON.parse': 1, 'lossless-json': 3, Flink: 1 },
  'json+untyped': { 'JSON.parse': 1 },
  'json+encode': { 'JSON.stringify': 0.8 },
  'debezium-json': { 'JSON.parse': 1, Flink: 1 },
  'debezium-json+schema': { 'JSON.parse': 3 },
  'canal-json': { 'JSON.parse': 1, Flink: 1 },
  'maxwell-json': { 'JSON.parse': 1, Flink: 1 },
  'ogg-json': { Flink: 1.25 },
  csv: { 'fast-csv': 8, Flink: 1 },
  raw: { Flink: 1 },
  avro: { Flink: 1.25 },
  'avro-confluent': { 'registry client': 1.5 },
}

const TIMER = fileURLToPath(new URL('time-codec.js', import.meta.url))

/** Each codec against its peers, on the same messages. */
export async function* benchCodecs(): AsyncGenerator<Result, void> {
  for (const [name, targets] of Object.entries(TARGETS)) {
    for (const table of name === 'json+untyped' ? ['events'] : Object.keys(tables)) {
      const rates = JSON.parse(
        execFileSync(process.execPath, [TIMER, name, table], { encoding: 'utf8' }),
      ) as Record<string, number>
      if (targets.Flink) rates.Flink = await timeFlink(name, table)
      for (const [peer, least] of Object.entries(targets)) {
        const [ours, theirs] = [rates.rowtail!, rates[peer]!]
        const work = `${name.replace('+', ', ')}, ${table}`
        yield {
          work,
          peer,
          figures: [thousands(ours), thousands(theirs)],
          ratio: ours / theirs,
          target: ['at least', least],
        }
      }
    }
  }
}

/** A JVM for each, so that its compiler, like V8, sees one format only. */
async function timeFlink(name: string, table: string): Promise<number> {
  const { format, columns, messages } = await makeWorkload(name, table)
  const oracle = await startOracle()
  try {
    return await oracle.time({ format, columns }, messages, 5000)
  } finally {
    await oracle.stop()
  }
}
