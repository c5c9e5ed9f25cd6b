import { RowtailError } from '@rowtail/core'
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

/** Has Flink plan a read of each mutated table, and says whether `check` foretells every outcome. */
export async function compareStarts(
  oracle: Pick<Oracle, 'plan'>,
  seed: number,
  count: number,
): Promise<boolean> {
  const counts = { 'both start': 0, 'both refuse': 0, differ: 0 }
  const words = [...reservedWords()].filter((_, at) => (at + seed) % 40 === 0)
  for (const sql of mutatedTables(seed, count, words)) {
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
