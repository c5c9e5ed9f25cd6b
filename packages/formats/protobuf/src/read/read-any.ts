import { type Row, RowtailError, type Value } from '@rowtail/core'
import { type Notify, setField, showText } from '@rowtail/core/internal'
import { isAny, nameBesideAny, packedType } from '../schema/any.js'
import type { Message } from '../schema/model.js'
import { wellKnown } from '../schema/well-known.js'
import { type MessageReader, WireCursor } from './wire-cursor.js'

/** Each level of an `Any` within an `Any` keeps a copy of its bytes, so it counts as several levels of nesting. */
const DEPTH_OF_ANY = 32

/** Reads an `Any` as its type and bytes, with the fields of its message beside them where the schema has that. */
export function anyReader(
  any: Message,
  readPacked: MessageReader,
  readerOf: (message: Message) => MessageReader<Value>,
  notify: Notify | undefined,
): MessageReader {
  return (cursor, stretches, depth) => {
    const row = readPacked(cursor, stretches, depth)
    const { type_url: url, value: bytes } = row as { type_url: string; value: Uint8Array }
    if (!url) return row
    try {
      const message = packedType(any, url)
      if (!message) throw new RowtailError('UNKNOWN_SCHEMA', 'the schema has no such message')
      const inner = new WireCursor()
      inner.load(bytes)
      const value = readerOf(message)(inner, [0, bytes.length], depth + DEPTH_OF_ANY)
      const fields = wellKnown(message) || isAny(message) ? { value } : (value as Row)
      for (const [name, item] of Object.entries(fields)) setField(row, nameBesideAny(name), item)
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
      notify?.('AS_WRITTEN', `an Any of ${showText(url)} stays its bytes: ${error.reason}`)
    }
    return row
  }
}
