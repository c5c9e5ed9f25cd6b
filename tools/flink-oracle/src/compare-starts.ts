import { formatColumns, parseType, RowtailError } from '@rowtail/core'
import { reservedWords } from '@rowtail/sql/internal'
import { tableFromSql } from '@rowtail/table'
import { flinkRefusals } from '@rowtail/table/internal'
import { mutatedTables } from './cases/mutated-tables.js'
import type { Oracle } from './oracle.js'

/** Why `rowtail check` says that a job on the table would not start, if it does. */
function refusalHere(sql: string): string | undefined {
  try {
    return flinkRefusals(tableFromSql(sql))[0]?.reason
  } catch (error) {
    if (error instanceof RowtailError) return error.reason
    throw error
  }
}

/** A table as `infer` writes one whose fields have control characters and quotes in their names. */
function tableWithOddNames(): string {
  const names = ['a\u001b[2J', 'two\nlines "quoted" \\', 'back`tick', '*/ --']
  const columns = formatColumns(names.map((name) => ({ name, type: parseType('INT') })))
  return `CREATE TABLE t (${columns}, nested ROW<${columns}>) WITH (
    'connector' = 'kafka', 'topic' = 't', 'format' = 'json',
    'properties.bootstrap.servers' = 'kafka.invalid:9092', 'scan.startup.mode' = 'earliest-offset')`
}

/** Has Flink plan a read of each mutated table, and says whether `check` foretells every outcome. */
export async function compareStarts(
  oracle: Pick<Oracle, 'plan'>,
  seed: number,
  count: number,
): Promise<boolean> {
  const counts = { 'both start': 0, 'both refuse': 0, differ: 0 }
  const words = [...reservedWords()].filter((_, at) => (at + seed) % 40 === 0)
  for (const sql of [tableWithOddNames(), ...mutatedTables(seed, count, words)]) {
    const [ours, { error }] = [refusalHere(sql), await oracle.plan([sql], 'SELECT * FROM t')]
    if ((ours === undefined) === (error === undefined))
      counts[error ? 'both refuse' : 'both start']++
    else {
      counts.differ++
      console.error(
        `${sql}\n  ${error ? `only Flink refuses it: ${error.slice(0, 200)}` : `only Rowtail refuses it: ${ours}`}`,
      )
    }
  }
  console.log(`Tables that start, seed ${seed}:`)
  console.table(counts)
  return counts.differ === 0
}
