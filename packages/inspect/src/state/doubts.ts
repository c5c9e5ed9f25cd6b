import type { KafkaRecord } from '@rowtail/core'
import { describePosition } from '@rowtail/reader/internal'

/** The ways in which a fold may differ from the table, because its records do not tell. */
const DOUBTS = {
  keyless: 'records have no key, so each stands as a row of its own and replaces none',
  loneChange: 'changes have no key and no old row, so the rows that they replace are still shown',
  unmatched: 'old rows of a table with no key matched no row, so nothing was removed for them',
  ambiguous:
    'old rows lack some columns and fit several different rows, so the wrong one may be gone; declare the PRIMARY KEY',
  replaced:
    'inserts met another row under their key and replaced it; the key may not be the primary key',
  order:
    'changes cannot be ordered against those of another partition, and were applied as they were read',
  lateKey:
    'definitions name another primary key than the one that younger rows were folded by; declare the PRIMARY KEY',
  patch:
    'patches could not be applied, since their document is not in this range or their form is unknown',
  alter: 'statements may have removed or changed rows with no record of their own',
  partition:
    'deletes matched no row; if one names only a part of the key, the rows of that partition are still shown',
  cut: 'rows were cut down to their key by their producer, so their other columns are missing or out of date',
} as const

export type Doubt = keyof typeof DOUBTS

/** Counts each doubt, and remembers where it first arose. */
export class Doubts {
  private readonly found = new Map<Doubt, { count: number; place: string }>()

  note(doubt: Doubt, record: KafkaRecord, by = 1): void {
    const entry = this.found.get(doubt) ?? { count: 0, place: describePosition(record) }
    entry.count += by
    this.found.set(doubt, entry)
  }

  /** A line for each doubt that any of these tables has. */
  static lines(tables: readonly Doubts[]): string[] {
    const total = new Map<Doubt, { count: number; place: string }>()
    for (const [doubt, { count, place }] of tables.flatMap(({ found }) => [...found])) {
      const earlier = total.get(doubt)
      if (count > 0)
        total.set(doubt, { count: count + (earlier?.count ?? 0), place: earlier?.place ?? place })
    }
    return [...total].map(
      ([doubt, { count, place }]) => `${DOUBTS[doubt]} (${count}, from ${place})`,
    )
  }
}
