import { invalidValue, limits, type Value } from '@rowtail/core'
import { asExactNumber, decodeUtf8, showValue, toBase64, tooDeep } from '@rowtail/core/internal'
import { JsonWriter } from './json-writer.js'

/** Writes any value by its JavaScript type: a `bigint` as bare digits, bytes as base64. */
export function writeUntyped(writer: JsonWriter, value: unknown, depth = 0): void {
  if (typeof value === 'string') return writer.string(value)
  if (typeof value === 'number') {
    if (!Number.isFinite(value)) return writer.string(String(value))
    return Object.is(value, -0) ? writer.ascii('-0.0') : writer.number(value)
  }
  if (typeof value === 'bigint') return writer.bigint(value)
  if (typeof value === 'boolean') return writer.ascii(value ? 'true' : 'false')
  if (value == null) return writer.ascii('null')
  if (typeof value !== 'object') throw invalidValue('a JSON value', showValue(value))
  const isArray = Array.isArray(value)
  const isPlain = !isArray && Object.getPrototypeOf(value) === Object.prototype
  if (!isArray && !isPlain) {
    if (value instanceof Uint8Array) {
      writer.base64Count++
      return writer.string(toBase64(value))
    }
    const exact = asExactNumber(value)
    if (exact) return writer.ascii(exact.toString())
    if (value instanceof Date) return writeUntyped(writer, value.toJSON())
  }
  // A typed value may stand a few levels inside its row, and a row inside a line of output.
  if (depth > limits.nesting + 2) throw tooDeep()

  const start = writer.length
  if (isArray)
    for (let index = 0; index < value.length; index++) {
      writer.byte(44)
      writeUntyped(writer, value[index], depth + 1)
    }
  else if (isPlain)
    for (const name in value) {
      if (!Object.prototype.hasOwnProperty.call(value, name)) continue
      const item = (value as Record<string, unknown>)[name]
      writer.key(name)
      if (typeof item === 'string') writer.string(item)
      else writeUntyped(writer, item, depth + 1)
    }
  else
    for (const [key, item] of value instanceof Map
      ? (value as Map<Value, unknown>)
      : Object.entries(value)) {
      writer.key(typeof key === 'string' ? key : stringify(key))
      writeUntyped(writer, item, depth + 1)
    }
  closeContainer(writer, start, isArray ? 91 : 123)
}

/** Every member was written after a comma. The first comma becomes the opening bracket. */
export function closeContainer(writer: JsonWriter, start: number, open: number): void {
  if (writer.length === start) writer.byte(open)
  else writer.bytes[start] = open
  writer.byte(open + 2)
}

/** A writer that is not in use. */
let spare: JsonWriter | undefined

/**
 * Decoded values as JSON text with every digit: BIGINT is bare digits, bytes are base64, and a map
 * is an object. `JSON.stringify` throws on the first and garbles the others.
 */
export function stringify(value: unknown): string {
  const writer = spare ?? new JsonWriter('people')
  spare = undefined
  writer.length = 0
  writeUntyped(writer, value)
  if (writer.bytes.length <= 64 * 1024) spare = writer
  return decodeUtf8(writer.bytes, 0, writer.length)!
}
