import { invalidValue, type SqlType, toFloat, type Value } from '@rowtail/core'
import {
  bitsToValue,
  checkDecimalSize,
  decimalReader,
  type EpochLogical,
  epochReader,
  fitInteger,
  isBinary,
  isEpoch,
  isInfinity,
  isInteger,
  isNumeric,
  isText,
  logicalType,
  type Notify,
  OUT_OF_RANGE,
  readUnscaled,
  textToValue,
  toHex,
} from '@rowtail/core/internal'
import type { Node } from '../schema/node.js'
import type { AvroCursor } from './avro-cursor.js'

/** Reads the value at the cursor. */
export type Reader<T = Value> = (cursor: AvroCursor) => T

/** A reader of a scalar as a column's type, or `undefined` if that type cannot hold it. */
export function scalarReader(
  node: Node,
  type: SqlType,
  notify: Notify | undefined,
  natural = false,
): Reader | undefined {
  switch (node.kind) {
    case 'boolean':
      return type.kind === 'BOOLEAN' ? readBoolean : undefined
    case 'int':
    case 'long':
      return node.logical?.kind === 'unsigned'
        ? unsignedReader(type)
        : integerReader(node, type, notify, natural)
    case 'float':
      if (type.kind === 'FLOAT')
        return (cursor) => toFloat(cursor.view.getFloat32(cursor.pass(4), true))
      return type.kind === 'DOUBLE'
        ? (cursor) => cursor.view.getFloat32(cursor.pass(4), true)
        : undefined
    case 'double':
      return type.kind === 'DOUBLE'
        ? (cursor) => cursor.view.getFloat64(cursor.pass(8), true)
        : undefined
    case 'string':
      if (isText(type)) return (cursor) => cursor.string()
      if (isBinary(type)) return bytesReader(node, type, notify)
      // Debezium writes zoned timestamps, and decimals in one of its modes, as strings.
      if (!/^(?:DECIMAL|DATE|TIME)/.test(type.kind)) return undefined
      return noted(
        (cursor) => {
          const text = cursor.string()
          return natural && isInfinity(text) ? text : textToValue(text, type, 'ISO-8601')
        },
        notify,
        `a string was read as ${type.kind}`,
        'fails on it',
      )
    case 'enum':
      return isText(type) ? enumReader(node.symbols) : undefined
    case 'bytes':
    case 'fixed':
      return bytesReader(node, type, notify)
    default:
      return undefined
  }
}

function noted(read: Reader, notify: Notify | undefined, found: string, flink: string): Reader {
  return notify ? (cursor) => (notify('LOGICAL_TYPE', found, flink), read(cursor)) : read
}

function readBoolean(cursor: AvroCursor): boolean {
  const at = cursor.pass(1)
  if (cursor.bytes[at]! > 1) throw cursor.malformed('a boolean is neither 0 nor 1', at)
  return cursor.bytes[at] === 1
}

function enumReader(symbols: readonly string[]): Reader {
  return (cursor) => {
    const { position } = cursor
    const symbol = symbols[cursor.int()]
    if (symbol === undefined) throw cursor.malformed('the enum has no such symbol', position)
    return symbol
  }
}

function unsignedReader(type: SqlType): Reader | undefined {
  if (!isNumeric(type) && !isText(type)) return undefined
  return (cursor) => textToValue(String(BigInt.asUintN(64, cursor.long())), type, 'SQL')
}

function integerReader(
  node: Node,
  type: SqlType,
  notify: Notify | undefined,
  natural: boolean,
): Reader | undefined {
  const read: Reader<number | bigint> =
    node.kind === 'int' ? (cursor) => cursor.int() : (cursor) => cursor.count()
  if (type.kind === 'INT' && node.kind === 'int') return read
  if (type.kind === 'BIGINT') return (cursor) => cursor.long()
  if (type.kind === 'DOUBLE') return (cursor) => Number(read(cursor))
  if (type.kind === 'FLOAT') return (cursor) => toFloat(Number(read(cursor)))
  if (isInteger(type)) {
    return (cursor) => {
      const value = read(cursor)
      const fitted = fitInteger(value, type)
      if (fitted === undefined) throw invalidValue(type, String(value), OUT_OF_RANGE)
      return fitted
    }
  }
  if (isText(type) && isEpoch(node.logical)) {
    const asText = integerReader(node, logicalType(node.logical), undefined, true)!
    return noted(asText, notify, `the ${node.logical.kind} was read as text`, 'shows its count')
  }
  // Where the writer names no unit, the column's own schema in Flink does.
  const assumed: EpochLogical =
    type.kind === 'DATE'
      ? { kind: 'date' }
      : type.kind === 'TIME'
        ? { kind: 'time', unit: 3 }
        : { kind: 'timestamp', unit: 3, instant: false }
  const logical = isEpoch(node.logical) ? node.logical : assumed
  const convert = epochReader(logical, type, natural)
  if (!convert) return undefined
  const readValue: Reader = (cursor) => convert(cursor.count())
  if (logical.kind === 'date' || logical.unit === 3) return readValue
  return noted(
    readValue,
    notify,
    "the count was read in its schema's unit",
    'takes it for milliseconds',
  )
}

function bytesReader(node: Node, type: SqlType, notify: Notify | undefined): Reader | undefined {
  const size = node.kind === 'fixed' ? node.size : undefined
  const pass: Reader<number> = (cursor) => cursor.pass(size ?? cursor.int())
  const copy: Reader<Uint8Array> = (cursor) => cursor.bytes.slice(pass(cursor), cursor.position)
  if (isBinary(type)) return copy
  const { logical } = node
  const toNumber = decimalReader(type)
  switch (logical?.kind) {
    case 'uuid':
      return isText(type)
        ? (cursor) => toHex(copy(cursor)).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')
        : undefined
    case 'duration':
      return isText(type) ? (cursor) => formatDuration(cursor.view, pass(cursor)) : undefined
    case 'bits':
      if (type.kind !== 'BOOLEAN' && !isNumeric(type)) return undefined
      return (cursor) => bitsToValue(copy(cursor), type)
    case 'variable-decimal':
      if (!isText(type) && !isNumeric(type)) return undefined
      // Avro's big-decimal: inside the bytes stand the unscaled bytes, and then the scale.
      return (cursor) => {
        cursor.int()
        const unscaled = copy(cursor)
        const scale = cursor.int()
        checkDecimalSize(unscaled.length, scale)
        return toNumber(readUnscaled(unscaled, 0, unscaled.length), scale)
      }
  }
  const scale =
    logical?.kind === 'decimal' ? logical.scale : type.kind === 'DECIMAL' ? type.scale : undefined
  if (scale === undefined)
    return isText(type) && size === undefined ? (cursor) => cursor.string() : undefined
  if (!isNumeric(type) && !isText(type)) return undefined
  const read: Reader = (cursor) => {
    const start = pass(cursor)
    checkDecimalSize(cursor.position - start, scale)
    return toNumber(readUnscaled(cursor.bytes, start, cursor.position), scale)
  }
  if (type.kind === 'DECIMAL' && type.scale === scale) return read
  return noted(
    read,
    notify,
    `the decimal was read at its schema's scale of ${scale}`,
    'ignores that scale',
  )
}

/** ISO 8601, from Avro's months, days and milliseconds. */
function formatDuration(view: DataView, at: number): string {
  const [months, days, millis] = [0, 4, 8].map((offset) => view.getUint32(at + offset, true))
  return `P${months}M${days}DT${millis! / 1000}S`
}
