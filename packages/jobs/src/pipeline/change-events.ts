import type { Row } from '@rowtail/core'
import type { NoticeLog } from '@rowtail/core/internal'
import { isPlaceholder } from '@rowtail/debezium-json/internal'
import {
  describeEvent,
  emptiesTable,
  inherit,
  inheritedColumns,
  keyFieldsOf,
  pairChanges,
  PrimaryKeys,
  tellAt,
  tellNotices,
  tellOnceAt,
  unchangedTest,
} from '@rowtail/reader/internal'
import type { DecodedRecord } from '@rowtail/table'
import { originOf } from '@rowtail/table/internal'
import { TableShape } from './table-shape.js'
import type { SourceChange } from './transform.js'

/** Turns decoded change messages into change events. It remembers each table's columns and key. */
export function changeEventReader(notices: NoticeLog): (decoded: DecodedRecord) => SourceChange[] {
  const shapes = new Map<string, TableShape>()
  const primaryKeys = new PrimaryKeys()
  return (decoded) => {
    const { changes, record } = decoded
    tellNotices(notices, decoded)
    tellEvent(notices, decoded)
    const origin = originOf(decoded.message)
    const table = origin?.table ?? [record.topic]
    const name = table.join('.')
    const namedKey = primaryKeys.of(name, origin, decoded.event)
    if (changes.length === 0) return []
    const tell = (what: string): void => tellOnceAt(notices, record, `in ${name}, ${what}`)
    if (!shapes.has(name)) shapes.set(name, new TableShape())
    const shape = shapes.get(name)!

    const key = keyFieldsOf(decoded, origin) ?? {}
    // A delete with no old row has only its record's key to say which row it was.
    const keyed = changes.map(({ kind, row }) => ({
      kind,
      row: Object.values(row).some((value) => value !== null) ? row : { ...row, ...key },
    }))
    const earlierNames = shape.names
    const columns = shape.learn(keyed, decoded.columns, origin)
    const primaryKey =
      namedKey ??
      Object.keys(key).filter((field) => columns.some((column) => column.name === field))
    if (primaryKey.length === 0 && record.key !== null)
      tell(
        "the record's key names no column, so all its records get one key, unless a transform has 'primary-keys'",
      )
    const time = origin?.time ?? origin?.captureTime
    const base = {
      table,
      columns,
      primaryKey,
      time: time === undefined ? undefined : Date.parse(time),
    }

    return pairChanges(keyed).map((pair): SourceChange => {
      const before = pair.before && shape.typed(pair.before.row)
      if (!pair.after) return { ...base, before, oldRow: 'may-be-cut' }
      const isUpdate = pair.after.kind === '+U'
      if (isUpdate && !before)
        tell(
          "an update has no old row, and is written as an insert, since Flink's readers need one",
        )
      const written = shape.typed(pair.after.row)
      const after = before
        ? inherit(written, before, inheritedColumns(written, before, unchangedTest(origin, before)))
        : written
      const lacksColumns = (): boolean => earlierNames.some((field) => !Object.hasOwn(after, field))
      if (isUpdate && origin?.omits === 'unchanged' && lacksColumns())
        tell('an update leaves out columns, which are written as null')
      if (Object.values(after).some(isPlaceholder))
        tell(
          "an update holds Debezium's placeholder for an unchanged value, which is written as it is",
        )
      const oldRow = isUpdate ? oldRowOf(before, after) : undefined
      return { ...base, before, after, oldRow }
    })
  }
}

/** As in Flink CDC, an event writes no record. One that changes rows leaves the sink's wrong, so each is told. */
function tellEvent(notices: NoticeLog, { record, event }: DecodedRecord): void {
  if (!event || event.type === 'tombstone') return
  const described = describeEvent(event)
  if (emptiesTable(event) || event.type === 'patch')
    tellAt(
      notices,
      record,
      `${described}: the sink has no record for this, so its readers keep the old rows`,
    )
  else tellOnceAt(notices, record, `${described} writes no record`, event.type)
}

/** What an update may lack of its old row. A NULL there is a value, and only a field that is absent was cut. */
function oldRowOf(before: Row | undefined, after: Row): SourceChange['oldRow'] {
  if (!before) return 'missing'
  return Object.keys(after).every((name) => Object.hasOwn(before, name)) ? undefined : 'may-be-cut'
}
