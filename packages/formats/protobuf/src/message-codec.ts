import type { Bytes, Column, Row, SqlType } from '@rowtail/core'
import { type CodecContext, compileValueCheck, VARIANT } from '@rowtail/core/internal'
import type { ProtobufOptions } from './options.js'
import { messageReaders } from './read/read-message.js'
import { WireCursor } from './read/wire-cursor.js'
import type { Message } from './schema/model.js'
import { naturalColumns } from './schema/natural-type.js'
import { messageWriter } from './write/write-message.js'

/** Reads one kind of message. */
export interface RowReader {
  readonly columns: readonly Column[]
  read(bytes: Uint8Array, start: number, end?: number): Row
}

// Notices are delivered after a message is read, so no two readers ever use this at once.
const cursor = new WireCursor()

export function compileProtoReader(
  message: Message,
  { format, columns: declared, notices }: CodecContext,
  options: ProtobufOptions,
): RowReader {
  const columns = declared ?? naturalColumns(message)
  const notify = declared ? undefined : notices?.about()
  const read = messageReaders({
    defaults: options.readDefaultValues ?? false,
    notices,
    flink: declared !== undefined && format === 'protobuf',
    onUnknown:
      notify &&
      (({ name }, number) =>
        notify(
          'UNKNOWN_FIELD',
          `field ${number} is not in ${name} with that type, and is not shown: the schema may be older, or another`,
        )),
  }).rowReader(message, columns)
  return {
    columns,
    read(bytes, start, end = bytes.length) {
      cursor.load(bytes)
      return read(cursor, [start, end], 0)
    },
  }
}

export function compileProtoWriter(
  message: Message,
  { columns, write: { isUserInput } }: CodecContext,
  options: ProtobufOptions,
): (row: object) => Bytes {
  const type: SqlType = columns ? { kind: 'ROW', fields: columns, nullable: false } : VARIANT
  // Flink's stand-ins for NULL belong to a table. A user's plain rows must not gain values that they do not have.
  const refusesNulls = isUserInput === true && !columns && !options.writeNullStringLiteral
  const check = compileValueCheck(type)
  const write = messageWriter(
    message,
    refusesNulls ? undefined : (options.writeNullStringLiteral ?? ''),
  )
  return (row) => write(check(row) as Row)
}
