// Protobuf's wire format has no marks, and a reader passes over any field that it does not know.
// So where it is unclear where a message starts or which type it has, each reading is put to a stricter test.
import { isParseError } from '@rowtail/core/internal'
import { type Field, type Message, SIZED, wireTypeOf } from '../schema/model.js'
import { WireCursor } from './wire-cursor.js'

const cursor = new WireCursor()
/** Below this, a message is taken on trust. */
const DEEPEST = 16

const fieldsByNumber = new WeakMap<Message, ReadonlyMap<number, Field>>()

function fieldNumbered(message: Message, number: number): Field | undefined {
  if (!fieldsByNumber.has(message))
    fieldsByNumber.set(message, new Map(message.fields.map((field) => [field.number, field])))
  return fieldsByNumber.get(message)!.get(number)
}

/** Whether bytes are wholly fields of a message, each with the wire type that it declares. */
export function explains(
  message: Message,
  bytes: Uint8Array,
  start: number,
  end: number = bytes.length,
): boolean {
  cursor.load(bytes)
  cursor.position = start
  try {
    return hasOnlyFieldsOf(message, end, 0)
  } catch (error) {
    if (isParseError(error)) return false
    throw error
  }
}

function hasOnlyFieldsOf(message: Message, end: number, depth: number): boolean {
  while (cursor.position < end) {
    const tag = cursor.varint() >>> 0
    const wire = tag & 7
    const field = fieldNumbered(message, tag >>> 3)
    const mayBePacked = field?.shape === 'list' && wire === SIZED && !field.delimited
    if (!field || (wire !== wireTypeOf(field) && !mayBePacked)) return false
    if (wire !== SIZED) {
      cursor.skip(tag, end, depth)
      continue
    }
    const fieldEnd = (cursor.varint() >>> 0) + cursor.position
    if (fieldEnd > end) return false
    const { type } = field
    if (typeof type !== 'string' && depth < DEEPEST && !hasOnlyFieldsOf(type, fieldEnd, depth + 1))
      return false
    cursor.position = fieldEnd
  }
  return cursor.position === end
}

/** Where bytes are wholly pieces that each follow their length as a varint: the start and end of each. */
export function lengthPrefixedPieces(bytes: Uint8Array): (readonly [number, number])[] | undefined {
  const pieces: (readonly [number, number])[] = []
  let position = 0
  while (position < bytes.length) {
    let length = 0
    let byte = 128
    for (let shift = 0; byte > 127 && shift < 35; shift += 7) {
      byte = bytes[position++] ?? 128
      length += (byte & 127) * 2 ** shift
    }
    if (byte > 127 || position + length > bytes.length) return undefined
    pieces.push([position, position + length])
    position += length
  }
  return pieces
}
