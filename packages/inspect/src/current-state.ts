import type { Row, Value } from '@rowtail/core'
import { getField } from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import { detach, primaryKeyOf } from '@rowtail/reader/internal'
import type { DecodedRecord } from '@rowtail/table'

const bytesKey = ({ record: { topic, key } }: DecodedRecord): string | undefined =>
  key ? `key ${topic} ${Buffer.from(key).toString('latin1')}` : undefined

/**
 * Folds a changelog or a compacted topic into its latest row per key. A row's key is the first of:
 * the primary key, the key columns that its CDC message names, the record's key, and the whole row.
 */
export class CurrentState {
  /** Goes up with each change. */
  version = 0
  /** Each is a record with one change, the row as an insert. Equal rows with no key pile up. */
  private readonly latest = new Map<string, DecodedRecord[]>()

  rows(): DecodedRecord[] {
    return [...this.latest.values()].flat()
  }

  apply(decoded: DecodedRecord, primaryKey?: readonly string[]): void {
    const { record, changes, message } = decoded
    this.version++
    if (record.value === null && (changes.length === 0 || !primaryKey)) {
      this.latest.delete(bytesKey(decoded) ?? '')
      return
    }
    if (changes.length === 0) return
    const metadata = primaryKey ? {} : (message?.metadata ?? {})
    const names = primaryKey ?? primaryKeyOf(metadata)
    const origin: Value = [
      metadata.database ?? metadata['source.database'] ?? null,
      metadata.table ?? metadata['source.table'] ?? null,
    ]
    // A record's key cannot tell its several rows apart.
    const ofRecord =
      changes.filter(({ kind }) => kind !== '-U').length <= 1 ? bytesKey(decoded) : undefined
    const keyOf = (row: Row): string | undefined =>
      names ? stringify([origin, names.map((name) => getField(row, name))]) : ofRecord

    const kept = detach(decoded)
    for (const { kind, row } of changes) {
      const key = keyOf(row)
      const place = key ?? `row ${stringify([origin, row])}`
      const pile = key === undefined ? (this.latest.get(place) ?? []) : []
      if (kind.startsWith('+')) pile.push({ ...kept, changes: [{ kind: '+I', row }] })
      else pile.pop()
      // An update keeps its place in the order.
      const replaced =
        kind === '-U' &&
        changes.some((next) => next.kind === '+U' && key !== undefined && keyOf(next.row) === key)
      if (pile.length > 0) this.latest.set(place, pile)
      else if (!replaced) this.latest.delete(place)
    }
  }
}
