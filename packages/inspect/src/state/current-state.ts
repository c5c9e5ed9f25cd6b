import { numberModeOf, numberModeOption } from '@rowtail/core/internal'
import {
  detach,
  documentIdOf,
  emptiesTable,
  keyFieldsOf,
  PrimaryKeys,
  recordKeyOf,
} from '@rowtail/reader/internal'
import type { DecodedRecord } from '@rowtail/table'
import { originOf } from '@rowtail/table/internal'
import { withInherited } from './carry-over.js'
import type { ColumnHistory } from './column-history.js'
import { Doubts } from './doubts.js'
import { rowChanges } from './row-changes.js'
import { type StampedRecord, stampOf } from './row-version.js'
import { TableFold } from './table-fold.js'

/** Statements that change rows with no change event, beyond the ones that empty a table. */
const ALTERS_ROWS =
  /\b(?:(?:TRUNCATE|DROP|EXCHANGE)\s+PARTITION|RENAME\s+(?:TABLE|TO)|DROP\s+(?:DATABASE|SCHEMA))\b/i

const GAPS = {
  absent:
    'is NULL in rows whose records never held it, though the table may have a default or an older value there',
  placeholder: "shows Debezium's placeholder in rows whose value is older than these records",
}

const UNWRAPPED =
  "these are taken for Debezium's unwrapped changes, so __deleted and __op can remove a row, and a TRUNCATE leaves no trace"

/**
 * Folds a changelog or a compacted topic into its latest row per key. A row's key is the first of:
 * the primary key, the key columns that its CDC message names, the record's key, and the whole row.
 */
export class CurrentState {
  /** Goes up with each change. */
  version = 0
  /** By topic, and then by the table that the messages name. */
  private readonly topics = new Map<string, Map<string, TableFold>>()
  private readonly primaryKeys = new PrimaryKeys()
  private unwrapped = false

  /** Each is a record with one change, the row as an insert. */
  rows(): DecodedRecord[] {
    return this.list(() => {})
  }

  /** Where the rows may differ from the table because the records do not tell, a line each. */
  doubts(): string[] {
    const gaps = new Map<string, number>()
    this.list((column, why) => {
      const line = `the column ${column} ${GAPS[why]}`
      gaps.set(line, (gaps.get(line) ?? 0) + 1)
    })
    return [
      ...Doubts.lines(this.tables().flatMap(({ doubts, state }) => [state.doubts, doubts])),
      ...[...gaps].slice(0, 20).map(([line, count]) => `${line} (${count})`),
      ...(this.unwrapped ? [UNWRAPPED] : []),
    ]
  }

  /** `untyped` is the same record decoded without columns, which may hide its key and its marks. */
  apply(
    decoded: DecodedRecord,
    primaryKey: readonly string[] | undefined,
    untyped: DecodedRecord | undefined,
  ): void
  apply(decoded: DecodedRecord, primaryKey?: readonly string[]): void
  apply(decoded: DecodedRecord, primaryKey?: readonly string[], untyped?: DecodedRecord): void {
    const { record, changes, event } = decoded
    if (decoded.failure) return
    const origin = originOf(decoded.message)
    this.version++
    const source = {
      decoded: detach(decoded),
      origin,
      stamp: stampOf(record, origin, this.version),
    }
    const keyed = !decoded.key && untyped ? untyped : decoded
    const key = recordKeyOf(keyed)
    if (
      (record.value === null || event?.type === 'tombstone') &&
      (changes.length === 0 || !primaryKey)
    )
      return key === undefined ? undefined : this.bury(source, key)
    if (changes.length === 0 && !event) return
    const id = origin?.table?.join('.') ?? ''
    const table = this.tableOf(record.topic, id)
    const definedKey = this.primaryKeys.of(`${record.topic} ${id}`, origin, event)
    const namedKey = table.usesRecordKeys && !origin?.keyColumns ? undefined : definedKey
    if (event?.type === 'ddl' && origin?.keyColumns?.length) table.define(source, origin.keyColumns)
    if (event && emptiesTable(event)) {
      for (const [name, other] of this.topics.get(record.topic)!)
        if (id === '' || name === '' || name === id) other.truncate(source)
      return
    }
    if (table.state.isTruncated(source)) return
    if (event?.type === 'patch')
      return table.state.patch(source, key, event.detail ?? '', numberModeOf(this))
    if (event && ALTERS_ROWS.test(event.detail ?? '')) table.doubts.note('alter', record)
    if (origin?.omits === 'all-but-key') table.doubts.note('cut', record)

    const all = rowChanges(decoded, untyped, origin !== undefined)
    const inKey = origin && keyFieldsOf(keyed, origin)
    const keyNames = inKey && Object.keys(inKey)
    // A record's key cannot tell its several rows apart.
    const ofRecord = all.length === 1 && keyNames?.length !== 0 ? key : undefined
    for (const change of all) {
      const { plain, isUnwrapped } = (change.after ?? change.before)!
      const held =
        keyNames?.length && keyNames.every((name) => Object.hasOwn(plain, name))
          ? keyNames
          : undefined
      const documentId = key === undefined ? documentIdOf(origin, plain) : undefined
      const names =
        primaryKey ?? namedKey ?? held ?? (documentId === undefined ? undefined : [documentId])
      this.unwrapped ||= isUnwrapped
      table.change(source, change, { names, ofRecord, columns: decoded.columns })
    }
  }

  private tableOf(topic: string, id: string): TableFold {
    if (!this.topics.has(topic)) this.topics.set(topic, new Map())
    const tables = this.topics.get(topic)!
    if (!tables.has(id)) tables.set(id, new TableFold())
    return tables.get(id)!
  }

  /** A tombstone names no table. Where several have had its key, the delete before it has said which. */
  private bury(source: StampedRecord, key: string): void {
    const { topic } = source.decoded.record
    const holders = [...(this.topics.get(topic)?.values() ?? [])].filter(
      ({ state }) => state.slots.byRecordKey.get(key)?.stamp,
    )
    const named = holders.filter((table) => table !== this.topics.get(topic)!.get(''))
    if (named.length < 2) (named[0] ?? this.tableOf(topic, '')).state.bury(source, key)
  }

  private tables(): TableFold[] {
    return [...this.topics.values()].flatMap((named) => [...named.values()])
  }

  private list(onGap: Parameters<ColumnHistory['complete']>[1]): DecodedRecord[] {
    return this.tables().flatMap(({ state: { live, columns } }) =>
      Array.from(live, ({ version }): DecodedRecord => ({
        ...version!.decoded,
        changes: [{ kind: '+I', row: columns.complete(withInherited(version!), onGap) }],
      })),
    )
  }
}

/** A state for the records of a scan, whose long numbers are `ExactNumber`s. Those in a patch are read alike. */
export function stateForScan(): CurrentState {
  return Object.assign(new CurrentState(), numberModeOption('long'))
}
