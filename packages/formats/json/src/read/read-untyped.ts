import { limits, type Row, type Value } from '@rowtail/core'
import {
  fitDecimal,
  parseDecimal,
  scanDouble,
  setField,
  stripZeros,
  tooDeep,
} from '@rowtail/core/internal'
import {
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  type JsonScanner,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
} from './scanner.js'

/** Longer numbers stay as they were written, so that an exponent drives no allocation. */
const MOST_DIGITS = 1000

/** Reads any JSON value. A number that a double would change becomes a `bigint` or a string. */
export function readUntyped(scanner: JsonScanner, depth: number): Value {
  const first = scanner.peek()
  if (first === QUOTE) return scanner.readString()
  if (first !== OPEN_OBJECT && first !== OPEN_ARRAY) return readBare(scanner)
  if (depth >= limits.nesting) throw tooDeep(scanner.position)
  if (first === OPEN_OBJECT) return readUntypedRow(scanner, depth)
  const items: Value[] = []
  for (let more = scanner.open(CLOSE_ARRAY); more; more = scanner.next(CLOSE_ARRAY)) {
    items.push(readUntyped(scanner, depth + 1))
  }
  return items
}

export function readUntypedRow(scanner: JsonScanner, depth: number): Row {
  const row: Row = {}
  for (let more = scanner.open(CLOSE_OBJECT); more; more = scanner.next(CLOSE_OBJECT)) {
    setField(row, scanner.readKey(), readUntyped(scanner, depth + 1))
  }
  return row
}

function readBare(scanner: JsonScanner): Value {
  if (scanner.acceptNull()) return null
  const start = scanner.position
  const short = scanDouble(scanner)
  if (short !== undefined && scanner.position - start <= 15 && (scanner.peek() | 32) !== 101) {
    return short
  }
  scanner.position = start
  const text = scanner.readBareText()
  return text === 'true' || text === 'false' ? text === 'true' : exactNumber(text)
}

function exactNumber(text: string): Value {
  if (text.length > MOST_DIGITS) return text
  const double = Number(text)
  if (!/[.eE]/.test(text)) return Number.isSafeInteger(double) ? double : BigInt(text)
  const written = parseDecimal(text)!
  const exact = stripZeros(written)
  const held = Number.isFinite(double) ? stripZeros(parseDecimal(String(double))!) : undefined
  if (held?.digits === exact.digits && held.exponent === exact.exponent) return double
  if (Math.abs(written.exponent) > MOST_DIGITS) return text
  return fitDecimal(written, Infinity, Math.max(0, -written.exponent))!
}

/** Reads any JSON value as compact JSON text, with its numbers as they were written. */
export function readCompactText(scanner: JsonScanner, depth: number): string {
  const first = scanner.peek()
  if (first === QUOTE) return quote(scanner.readString())
  if (first !== OPEN_OBJECT && first !== OPEN_ARRAY) return scanner.readBareText()
  if (depth >= limits.nesting) throw tooDeep(scanner.position)
  const parts: string[] = []
  for (let more = scanner.open(first + 2); more; more = scanner.next(first + 2)) {
    const key = first === OPEN_OBJECT ? `${quote(scanner.readKey())}:` : ''
    parts.push(key + readCompactText(scanner, depth + 1))
  }
  return first === OPEN_OBJECT ? `{${parts.join(',')}}` : `[${parts.join(',')}]`
}

/** Flink writes the hex digits of an escape in upper case. */
function quote(text: string): string {
  return JSON.stringify(text).replace(/\\(?:\\|u(00..))/g, (escape, hex?: string) =>
    hex === undefined ? escape : `\\u${hex.toUpperCase()}`,
  )
}
