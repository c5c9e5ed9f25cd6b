import {
  describeEvent,
  emptiesTable,
  isPlaceholder,
  keyColumnsOf,
  primaryKeyOf,
  tableIdOf,
} from '@rowtail/reader/internal'
import type { DecodedRecord } from '@rowtail/table'
import type { NoticeLog } from '../notice-log.js'
import { TableShape } from './table-shape.js'
import type { SourceChange } from './transform.js'

/** Turns decoded change messages into change events. It remembers each table's columns. */
export function changeEventReader(notices: NoticeLog): (decoded: DecodedRecord) => SourceChange[] {
  const shapes = new Map<string, TableShape>()
  return (decoded) => {
    const { changes, message, record, event } = decoded
    notices.aboutRecord(decoded)
    // As in Flink CDC, an event writes no record. These two leave the sink's rows wrong.
    if (event && (emptiesTable(event) || event.type === 'patch'))
      notices.always(
        record,
        `${describeEvent(event)}: the sink has no record for this, so its readers keep the old rows`,
      )
    else if (event && event.type !== 'tombstone')
      notices.once(record, event.type, `${describeEvent(event)} writes no record`)
    if (changes.length === 0) return []
    const metadata = message!.metadata
    const table = tableIdOf(metadata) ?? [record.topic]
    const name = table.join('.')
    const tell = (what: string): void =>
      notices.once(record, `${name} ${what}`, `in ${name}, ${what}`)
    if (!shapes.has(name)) shapes.set(name, new TableShape())
    const shape = shapes.get(name)!
    const key = keyColumnsOf(decoded) ?? {}
    // A delete with no old row has only its record's key to say which row it was.
    const rows = changes.map(({ row }) =>
      Object.values(row).some((value) => value !== null) ? row : { ...row, ...key },
    )
    const known = shape.names
    // GoldenGate's updates, and many producers' deletes, hold only some of the columns.
    const whole = changes.some(
      ({ kind }) => kind === '+I' || (kind === '+U' && !('primary-keys' in metadata)),
    )
    const columns = shape.columnsOf(decoded, rows, whole)
    const primaryKey =
      primaryKeyOf(metadata) ??
      Object.keys(key).filter((field) => columns.some((column) => column.name === field))
    if (primaryKey.length === 0 && record.key !== null)
      tell("the record's key names no column, so all its records get one key")
    const made =
      metadata['source.timestamp'] ?? metadata['event-timestamp'] ?? metadata['ingestion-timestamp']
    const base = {
      table,
      columns,
      primaryKey,
      time: typeof made === 'string' ? Date.parse(made) : undefined,
    }
    return changes.flatMap(({ kind }, index) => {
      const row = rows[index]!
      if (kind === '-U') return []
      if (kind === '-D')
        return {
          ...base,
          before: row,
          keyOnly:
            columns.length > primaryKey.length &&
            Object.entries(row).every(
              ([field, value]) => value === null || primaryKey.includes(field),
            ),
        }
      const before =
        kind === '+U' && changes[index - 1]?.kind === '-U' ? rows[index - 1] : undefined
      if (kind === '+U' && !before)
        tell(
          "an update has no old row, and is written as an insert, since Flink's readers need one",
        )
      const partial = kind === '+U' && 'primary-keys' in metadata
      const after = Object.fromEntries(
        Object.entries(partial ? { ...before, ...row } : row).map(([field, value]) => [
          field,
          isPlaceholder(value) ? (before?.[field] ?? value) : value,
        ]),
      )
      const absent = partial ? known.filter((field) => !Object.hasOwn(after, field)) : []
      if (absent.length > 0) tell('an update leaves out columns, which are written as null')
      if (Object.values(after).some(isPlaceholder))
        tell(
          "an update holds Debezium's placeholder for an unchanged value, which is written as it is",
        )
      return { ...base, before, after }
    })
  }
}
