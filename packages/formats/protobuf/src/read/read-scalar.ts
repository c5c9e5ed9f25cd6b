import {
  encodeUtf8,
  invalidValue,
  RowtailError,
  type SqlType,
  toFloat,
  type Value,
} from '@rowtail/core'
import {
  decodeUtf8,
  formatShape,
  isBinary,
  isInteger,
  isText,
  showValue,
  textToValue,
} from '@rowtail/core/internal'
import type { Field, Scalar } from '../schema/model.js'
import type { WireCursor } from './wire-cursor.js'

export type ScalarReader = (cursor: WireCursor, limit: number) => Value
export type Conversion = (value: Value) => Value

const at = (cursor: WireCursor, size: number): number => (cursor.position += size) - size

/** Each gives a value of the scalar's natural type. */
export const SCALAR_READERS: Readonly<Record<Scalar, ScalarReader>> = {
  double: (cursor) => cursor.view.getFloat64(at(cursor, 8), true),
  float: (cursor) => toFloat(cursor.view.getFloat32(at(cursor, 4), true)),
  int32: (cursor) => cursor.varint(),
  int64: (cursor) => cursor.long(),
  uint32: (cursor) => BigInt(cursor.varint() >>> 0),
  uint64: (cursor) => `${BigInt.asUintN(64, cursor.long())}`,
  sint32(cursor) {
    const zigzag = cursor.varint()
    return (zigzag >>> 1) ^ -(zigzag & 1)
  },
  sint64(cursor) {
    const zigzag = BigInt.asUintN(64, cursor.long())
    return (zigzag >> 1n) ^ -(zigzag & 1n)
  },
  fixed32: (cursor) => BigInt(cursor.view.getUint32(at(cursor, 4), true)),
  fixed64: (cursor) => `${cursor.view.getBigUint64(at(cursor, 8), true)}`,
  sfixed32: (cursor) => cursor.view.getInt32(at(cursor, 4), true),
  sfixed64: (cursor) => cursor.view.getBigInt64(at(cursor, 8), true),
  bool: (cursor) => (cursor.varint() | cursor.high) !== 0,
  string: (cursor, limit) => cursor.string(cursor.sized(limit)),
  bytes(cursor, limit) {
    const end = cursor.sized(limit)
    return cursor.bytes.slice(cursor.position, (cursor.position = end))
  },
}

/** What an absent scalar stands for, as its reader would give it. */
export function defaultOf({ type, symbols, declared }: Field, natural: SqlType): Value {
  if (type === 'bytes')
    return new Uint8Array(typeof declared === 'string' ? encodeUtf8(declared) : (declared ?? []))
  const text = declared instanceof Uint8Array ? defaultText(declared) : declared
  if (symbols)
    return text === undefined ? symbols.values().next().value! : (symbols.get(text) ?? Number(text))
  if (type === 'string') return text ?? ''
  const spelled = text?.replace(/inf$/, 'Infinity').replace(/-?nan/, 'NaN')
  return textToValue(spelled ?? (type === 'bool' ? 'false' : '0'), natural, 'SQL')
}

function defaultText(bytes: Uint8Array): string {
  const text = decodeUtf8(bytes)
  if (text !== undefined) return text
  throw new RowtailError('INVALID_SCHEMA', "the field's default is not UTF-8", {
    hint: 'Save the .proto file as UTF-8.',
  })
}

/** From a natural type to a declared one, by way of text. It is `undefined` where the two are one. */
export function conversion(from: SqlType, to: SqlType, path: string): Conversion | undefined {
  if (to.kind === 'VARIANT' || formatShape(from) === formatShape(to)) return undefined
  if (isBinary(from) ? isBinary(to) : isText(from) && isText(to)) return undefined
  if (isBinary(from) || isBinary(to) || /^(?:ROW|ARRAY|MAP|MULTISET)$/.test(to.kind))
    throw mismatch(from, to, path)
  const unsigned = from.kind === 'DECIMAL' && isInteger(to)
  return (value) => {
    if (value === null) return null
    if (typeof value === 'object') throw invalidValue(formatShape(to), showValue(value))
    try {
      return textToValue(Object.is(value, -0) ? '-0' : `${value}`, to, 'ISO-8601')
    } catch (error) {
      throw unsigned && error instanceof RowtailError
        ? error.with({ hint: 'The field is unsigned: declare it DECIMAL(20,0).' })
        : error
    }
  }
}

export function mismatch(from: SqlType, to: SqlType, column: string): RowtailError {
  return new RowtailError(
    'UNSUPPORTED_TYPE',
    `the field is ${formatShape(from)}, and cannot be read as ${formatShape(to)}`,
    { column },
  )
}
