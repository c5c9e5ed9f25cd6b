// Readers for the usual spelling of each number, straight from bytes. Each moves the cursor past
// what it read, or gives `undefined` and leaves it, so that the caller can take the thorough path.
// The caller also checks what follows.
import { isFloatTie, POWERS_OF_TEN, toFloat } from '../values/float.js'
import type { ByteCursor } from './byte-cursor.js'

const MINUS = 45
const POINT = 46
const ZERO = 48
const NINE = 57

export function scanInteger(cursor: ByteCursor, bound: number): number | undefined {
  const { bytes } = cursor
  let at = cursor.position
  const negative = bytes[at] === MINUS
  if (negative) at++
  const first = at
  let value = 0
  for (let byte = bytes[at]!; byte >= ZERO && byte <= NINE; byte = bytes[++at]!) {
    value = value * 10 + byte - ZERO
  }
  if (at === first || value >= bound || (bytes[first] === ZERO && at > first + 1)) return undefined
  cursor.position = at
  return negative ? 0 - value : value
}

// Two halves written here and read back as one are the quickest way to a bigint.
const long = new DataView(new ArrayBuffer(8))

export function scanLong(cursor: ByteCursor): bigint | undefined {
  const { bytes } = cursor
  let at = cursor.position
  const negative = bytes[at] === MINUS
  if (negative) at++
  const first = at
  let low = 0
  let high = 0
  let byte = bytes[at]!
  for (; byte >= ZERO && byte <= NINE && at < first + 15; byte = bytes[++at]!) {
    low = low * 10 + byte - ZERO
  }
  for (;;) {
    const over = Math.floor(low / 2 ** 32)
    high += over
    low -= over * 2 ** 32
    if (byte < ZERO || byte > NINE || high >= 2 ** 31) break
    high *= 10
    low = low * 10 + byte - ZERO
    byte = bytes[++at]!
  }
  if (at === first || high >= 2 ** 31 || (bytes[first] === ZERO && at > first + 1)) return undefined
  cursor.position = at
  long.setInt32(0, negative ? -low : low, true)
  long.setInt32(4, negative ? (low === 0 ? -high : ~high) : high, true)
  return long.getBigInt64(0, true)
}

/** Reads digits with an optional fraction. An exponent is left for the caller to stumble on. */
export function scanDouble(cursor: ByteCursor, longest: number = 2 ** 30): number | undefined {
  const { bytes, position: start } = cursor
  const first = bytes[start] === MINUS ? start + 1 : start
  let at = first
  let digits = 0
  let byte = bytes[at]!
  for (; byte >= ZERO && byte <= NINE; byte = bytes[++at]!) digits = digits * 10 + byte - ZERO
  if (at === first || at > first + 30 || (bytes[first] === ZERO && at > first + 1)) return undefined
  let places = 0
  if (byte === POINT) {
    const point = at++
    for (byte = bytes[at]!; byte >= ZERO && byte <= NINE; byte = bytes[++at]!) {
      digits = digits * 10 + byte - ZERO
    }
    places = at - point - 1
    if (places === 0) return undefined
  }
  if (at - start > longest) return undefined
  cursor.position = at
  // One division of two exact numbers rounds correctly.
  if (digits > 9e15 || places > 22) return Number(cursor.ascii(start, at))
  const size = digits / POWERS_OF_TEN[places]!
  return first === start ? size : -size
}

export function scanFloat(cursor: ByteCursor): number | undefined {
  const start = cursor.position
  const value = scanDouble(cursor)
  // Six digits always come back from a float unchanged.
  if (value === undefined || cursor.position - start <= 6) return value
  if (!isFloatTie(value)) return toFloat(value)
  cursor.position = start
  return undefined
}

const ZEROS = Array.from({ length: 39 }, (_, count) => '0'.repeat(count))
const POINT_AND_ZEROS = ZEROS.map((zeros) => `.${zeros}`)

/** Reads a decimal that needs no rounding. */
export function scanDecimal(
  cursor: ByteCursor,
  precision: number,
  scale: number,
): string | undefined {
  const { bytes, position: start } = cursor
  const first = bytes[start] === MINUS ? start + 1 : start
  let at = first
  let byte = bytes[at]!
  while (byte >= ZERO && byte <= NINE) byte = bytes[++at]!
  const belowOne = bytes[first] === ZERO
  if (belowOne ? at > first + 1 : at === first || at - first > precision - scale) return undefined
  const point = at
  let isZero = belowOne
  if (byte === POINT) {
    for (byte = bytes[++at]!; byte >= ZERO && byte <= NINE; byte = bytes[++at]!) {
      if (byte !== ZERO) isZero = false
    }
    if (at === point + 1) return undefined
  }
  const missing = at === point ? scale : scale - (at - point - 1)
  if (missing < 0 || scale > 38) return undefined
  cursor.position = at
  const text = cursor.ascii(isZero ? first : start, at)
  return missing === 0 ? text : text + (at === point ? POINT_AND_ZEROS : ZEROS)[missing]!
}
