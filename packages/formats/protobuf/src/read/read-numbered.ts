import { readUtf8, type Row, type Value } from '@rowtail/core'
import { findInvalidUtf8, isParseError } from '@rowtail/core/internal'
import { FIXED32, FIXED64, GROUP, SIZED, VARINT } from '../schema/model.js'
import type { WireCursor } from './wire-cursor.js'

/** Below this, bytes are not tried as a message. */
const DEEPEST = 32

/**
 * Reads a message with no schema, by its field numbers. Bytes are text if they are printable, else a
 * message if they can be one. A number that repeats gives a list.
 */
export function readNumbered(cursor: WireCursor, end: number, depth = 0): Row {
  const fields = new Map<number, Value[]>()
  while (cursor.position < end) {
    const tag = cursor.tag()
    if (!fields.has(tag >>> 3)) fields.set(tag >>> 3, [])
    fields.get(tag >>> 3)!.push(readValue(cursor, tag, end, depth))
  }
  cursor.checkEnd(end)
  return Object.fromEntries(
    Array.from(fields, ([number, all]) => [number, all.length > 1 ? all : all[0]!]),
  )
}

function readValue(cursor: WireCursor, tag: number, limit: number, depth: number): Value {
  const [wire, { view, bytes }] = [tag & 7, cursor]
  if (wire === VARINT) return cursor.long()
  const sized = wire === SIZED ? cursor.sized(limit) : undefined
  const start = cursor.position
  const end = sized ?? cursor.skip(tag, limit, depth)
  if (wire === FIXED32) return view.getUint32(start, true)
  if (wire === FIXED64) return view.getBigUint64(start, true)
  const next = sized ?? cursor.position
  const content = bytes.subarray(start, end)
  const text =
    wire !== GROUP &&
    content.every((byte, at) => byte >= 32 || (at > 0 && byte >= 9 && byte <= 13)) &&
    findInvalidUtf8(bytes, start, end) === end
  cursor.position = start
  try {
    return text
      ? readUtf8(content)
      : depth < DEEPEST
        ? readNumbered(cursor, end, depth + 1)
        : content.slice()
  } catch (error) {
    if (!isParseError(error)) throw error
    return content.slice()
  } finally {
    cursor.position = next
  }
}
