import { type Column, invalidValue, type Row } from '@rowtail/core'
import { compileRowBuilder, type NoticeQueue, within } from '@rowtail/core/internal'
import { holdsRows, naturalColumns } from '../schema/natural-type.js'
import { describeNode, type Node } from '../schema/node.js'
import { AvroCursor } from './avro-cursor.js'
import type { Reader } from './read-scalar.js'
import { compileReader } from './read-value.js'

/** Reads whole messages that were written with one schema. */
export interface DatumReader {
  readonly columns: readonly Column[]
  /** Gives `null` where the datum itself is null. */
  read(bytes: Uint8Array, start: number): Row | null
  /** Adds the rows of a block of `count` data, and gives how many bytes are left. A message's blocks share one budget of values. */
  readMany(bytes: Uint8Array, count: number, rows: Row[], isFirstBlock: boolean): number
  /** How many bytes followed the last datum. */
  unread(): number
}

// Notices are delivered after a message is read, so no two readers ever use this at once.
const cursor = new AvroCursor()

export function compileDatumReader(
  writer: Node,
  declared: readonly Column[] | undefined,
  notices: NoticeQueue | undefined,
  reader?: Node,
): DatumReader {
  const columns = declared ?? naturalColumns(reader ?? writer)
  const target = { path: '', notices: (declared ?? reader) && notices, reader, natural: !declared }
  const readRow = (
    holdsRows(writer) || (declared && isUnionOfRows(writer, declared))
      ? compileReader(writer, { kind: 'ROW', fields: columns, nullable: false }, target)
      : oneColumn(writer, columns, !declared)
  ) as Reader<Row | null>
  const notify = notices?.about()
  let unread = 0
  return {
    columns,
    read(bytes, start) {
      cursor.start(bytes, start)
      const row = readRow(cursor)
      const left = (unread = cursor.end - cursor.position)
      if (left > 0)
        notify?.(
          'TRAILING_BYTES',
          `${left} of ${cursor.end} bytes follow the record, so the schema may not be the writer's`,
        )
      return row
    },
    readMany(bytes, count, rows, isFirstBlock) {
      cursor.start(bytes, 0, isFirstBlock ? undefined : cursor.budget)
      for (let left = count; left > 0; left--) {
        const row = readRow(cursor)
        if (row) rows.push(row)
      }
      return cursor.end - cursor.position
    },
    unread: () => unread,
  }
}

/** Whether a topic of several kinds of record is read into their fields, and not into one column. */
function isUnionOfRows(writer: Node, columns: readonly Column[]): boolean {
  if (
    writer.kind !== 'union' ||
    !writer.branches.every(({ kind }) => kind === 'record' || kind === 'null')
  )
    return false
  const names = writer.branches.flatMap((branch) =>
    'fields' in branch ? branch.fields.map(({ name }) => name) : [],
  )
  return (
    columns.length > 1 ||
    !/^(?:VARIANT|ROW)$/.test(columns[0]!.type.kind) ||
    (columns[0]!.name !== 'value' && names.includes(columns[0]!.name))
  )
}

function oneColumn(writer: Node, columns: readonly Column[], natural: boolean): Reader {
  const [{ name, type }] = columns as [Column]
  const read = compileReader(writer, type, { path: name, notices: undefined, natural })
  const build = compileRowBuilder([name])
  return (at) => {
    if (columns.length > 1) throw invalidValue('a record', describeNode(writer))
    try {
      return build([read(at)])
    } catch (error) {
      throw within(error, name)
    }
  }
}
