import { invalidValue, type SqlType } from '@rowtail/core'
import { parseDecimal, stripZeros } from '@rowtail/core/internal'
import type { Reader } from './reader.js'
import { QUOTE } from './scanner.js'

const POINT = 0x2e
const DIGIT_NINE = 0x39

/** Any number of this many characters survives as a FLOAT, or as a DOUBLE. */
const SAFE_FLOAT_LENGTH = 6
const SAFE_DOUBLE_LENGTH = 15
/** Printers of doubles differ in their last digit, up to this one. */
const MAX_DOUBLE_DIGITS = 17
const MAX_PRINTED_DIGITS = 100
const HALF_AND_A_LITTLE = 0.500001
/** A shorter token, such as `-0.0`, cannot be a number that is too small for its type. */
const MIN_UNDERFLOW_LENGTH = 5

function fitsScale(text: string, scale: number): boolean {
  const parts = parseDecimal(text)
  return !parts || Number(text) === 0 || -stripZeros(parts).exponent <= scale
}

const significantDigits = (number: string): string =>
  number.replace(/e.*|[-+.]/gi, '').replace(/^0+|0+$/g, '')

/** Whether the text is the binary number that is nearest to it, printed to that many digits. */
function fitsBinary(text: string, kind: 'FLOAT' | 'DOUBLE'): boolean {
  const digits = significantDigits(text)
  if (digits === '') return true
  const number = Number(text)
  const nearest = kind === 'FLOAT' ? Math.fround(number) : number
  if (nearest === 0 || digits.length > MAX_PRINTED_DIGITS) return false
  if (significantDigits(nearest.toPrecision(digits.length)) === digits) return true
  // A whole number may be an id, so each of its digits counts.
  if (!/[.e]/i.test(text)) return significantDigits(String(nearest)) === digits && kind === 'DOUBLE'
  if (digits.length > MAX_DOUBLE_DIGITS) return false
  // A number halfway between two spellings is printed as either.
  const lastPlace = 10 ** (Math.floor(Math.log10(Math.abs(number))) - digits.length + 1)
  return Math.abs(nearest - number) <= lastPlace * HALF_AND_A_LITTLE
}

/** Whether a token has an exponent, or more places than the scale. It only saves the slower test. */
function mayExceedScale(bytes: Uint8Array, start: number, end: number, scale: number): boolean {
  const digitsEnd = bytes[end - 1] === QUOTE ? end - 1 : end
  for (let at = start; at < digitsEnd; at++) {
    const byte = bytes[at]!
    if (byte > DIGIT_NINE || (byte === POINT && digitsEnd - at - 1 > scale)) return true
  }
  return false
}

/**
 * A declared type rounds a number, as in Flink. A type that the message describes was chosen by nobody,
 * so a number with more digits than it holds does not fit it, and the caller keeps that as it was written.
 */
export function refuseRounding(read: Reader, type: SqlType): Reader {
  const { kind } = type
  if (kind !== 'DECIMAL' && kind !== 'FLOAT' && kind !== 'DOUBLE') return read
  const safeLength = kind === 'FLOAT' ? SAFE_FLOAT_LENGTH : SAFE_DOUBLE_LENGTH
  return (scanner) => {
    const start = scanner.position
    const value = read(scanner)
    if (value === null) return null
    const { bytes, position: end } = scanner
    // A database's text of a float may have the places of its column, and not of its value.
    const isSuspect =
      kind === 'DECIMAL'
        ? mayExceedScale(bytes, start, end, type.scale)
        : bytes[start] !== QUOTE &&
          end - start >= (value === 0 ? MIN_UNDERFLOW_LENGTH : safeLength + 1)
    if (!isSuspect) return value
    scanner.position = start
    const text = scanner.peek() === QUOTE ? scanner.readString().trim() : scanner.readBareText()
    if (kind === 'DECIMAL' ? fitsScale(text, type.scale) : fitsBinary(text, kind)) return value
    throw invalidValue(type, text.slice(0, 60), 'which has more digits', { position: start })
  }
}
