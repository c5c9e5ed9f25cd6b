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
  const target = { path: '', notices: declared && notices, reader }
  const readRow = (
    holdsRows(writer)
      ? compileReader(writer, { kind: 'ROW', fields: columns, nullable: false }, target)
      : oneColumn(writer, columns)
  ) as Reader<Row | null>
  const notify = notices?.about()
  return {
    columns,
    read(bytes, start) {
      cursor.start(bytes, start)
      const row = readRow(cursor)
      const left = cursor.end - cursor.position
      if (left > 0)
        notify?.(
          'TRAILING_BYTES',
          `${left} of ${cursor.end} bytes follow the record, so the schema may not be the writer's`,
        )
      return row
    },
  }
}

function oneColumn(writer: Node, columns: readonly Column[]): Reader {
  const [{ name, type }] = columns as [Column]
  const read = compileReader(writer, type, { path: name, notices: undefined })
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
