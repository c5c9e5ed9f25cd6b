import { limits, type Row, type Value } from '@rowtail/core'
import {
  exactNumber,
  fitDecimal,
  MAX_NUMBER_DIGITS,
  parseDecimal,
  scanDouble,
  scanLong,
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
import { Shape } from './shape.js'

/** The values of the objects that are open. An object's own start at its `top`. */
const stack: Value[] = []
const SHAPES = new WeakMap<JsonScanner, Shape>()

/** What a scanner has learnt of its messages' keys. */
function shapeOf(scanner: JsonScanner): Shape {
  return SHAPES.get(scanner) ?? SHAPES.set(scanner, new Shape()).get(scanner)!
}

/** Reads any JSON value. A number that a double would change becomes a `bigint`, a string or an `ExactNumber`. */
export function readUntyped(scanner: JsonScanner, depth: number): Value {
  const first = scanner.peek()
  if (first === QUOTE) return scanner.readString()
  return (first | 32) === OPEN_OBJECT
    ? readContainer(scanner, depth, shapeOf(scanner), 0)
    : readBare(scanner)
}

export function readUntypedRow(scanner: JsonScanner, depth: number): Row {
  return readObject(scanner, depth, shapeOf(scanner), 0)
}

function readContainer(scanner: JsonScanner, depth: number, empty: Shape, top: number): Value {
  if (depth >= limits.nesting) throw tooDeep(scanner.position)
  if (scanner.peek() === OPEN_OBJECT) return readObject(scanner, depth, empty, top)
  const items: Value[] = []
  for (let more = scanner.open(CLOSE_ARRAY); more; more = scanner.next(CLOSE_ARRAY)) {
    const first = scanner.peek()
    items.push(
      first === QUOTE
        ? scanner.readString()
        : (first | 32) === OPEN_OBJECT
          ? readContainer(scanner, depth + 1, empty, top)
          : readBare(scanner),
    )
  }
  return items
}

function readObject(scanner: JsonScanner, depth: number, empty: Shape, top: number): Row {
  let shape = empty
  let count = top
  for (let more = scanner.open(CLOSE_OBJECT); more; more = scanner.next(CLOSE_OBJECT)) {
    const at = scanner.position
    const next = shape.next(scanner, at)
    scanner.position = at + (next?.length ?? 0)
    if (next === undefined)
      return readOtherKeys(scanner, depth, shape.build(stack, top), empty.inner, top)
    shape = next
    const first = scanner.skipSpace()

    stack[count] =
      first === QUOTE
        ? scanner.readString()
        : (first | 32) === OPEN_OBJECT
          ? readContainer(scanner, depth + 1, shape.inner, count)
          : readBare(scanner)
    count++
  }
  return shape.build(stack, top)
}

/** The rest of an object whose keys are not remembered. Its values share one shape, as those of a map would. */
function readOtherKeys(
  scanner: JsonScanner,
  depth: number,
  row: Row,
  inner: Shape,
  top: number,
): Row {
  do {
    const name = scanner.readKey()
    setField(
      row,
      name,
      (scanner.peek() | 32) === OPEN_OBJECT
        ? readContainer(scanner, depth + 1, inner, top)
        : readUntyped(scanner, depth + 1),
    )
  } while (scanner.next(CLOSE_OBJECT))
  return row
}

function readBare(scanner: JsonScanner): Value {
  const start = scanner.position
  if (scanner.peek() > 57)
    return scanner.acceptNull() ? null : (scanner.skipValue(0), scanner.bytes[start] === 116)
  if (scanner.numberMode === 'as-written') return numberAsWritten(scanner)
  const short = scanDouble(scanner, 15)
  if (short !== undefined && (scanner.peek() | 32) !== 101) return short
  scanner.position = start
  const long = scanLong(scanner)
  if (
    long !== undefined &&
    scanner.position - start > 17 &&
    scanner.peek() !== 46 &&
    (scanner.peek() | 32) !== 101
  )
    return long
  scanner.position = start
  const number = numberOf(scanner.readBareText())
  if (typeof number !== 'string' || !scanner.numberMode) return number
  scanner.exactNumberCount++
  return exactNumber(number)
}

/** The number, which keeps its text where that would be written differently, as `1.0` would. */
function numberAsWritten(scanner: JsonScanner): Value {
  const text = scanner.readBareText()
  const number = numberOf(text)
  if (typeof number !== 'string' && String(number) === text) return number
  scanner.exactNumberCount++
  return typeof number === 'string' ? exactNumber(number) : exactNumber(text, Number(number))
}

/**
 * A number as a double where that holds it exactly, else as a `bigint` or as plain digits.
 * A very long one stays as it was written, so that an exponent drives no allocation.
 */
function numberOf(text: string): number | bigint | string {
  if (text.length > MAX_NUMBER_DIGITS) return text
  const double = Number(text)
  if (!/[.eE]/.test(text)) return Number.isSafeInteger(double) ? double : BigInt(text)
  if (String(double) === text) return double
  const written = parseDecimal(text)!
  const exact = stripZeros(written)
  const held = Number.isFinite(double) ? stripZeros(parseDecimal(String(double))!) : undefined
  if (held?.digits === exact.digits && held.exponent === exact.exponent) return double
  if (Math.abs(written.exponent) > MAX_NUMBER_DIGITS) return text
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
