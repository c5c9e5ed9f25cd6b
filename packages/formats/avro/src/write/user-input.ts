// What differs when the rows to store are a user's input, and not a program's.
import { invalidValue, RowtailError } from '@rowtail/core'
import {
  checkRow,
  didYouMean,
  getField,
  isEpoch,
  OUT_OF_RANGE,
  parseDecimal,
  showValue,
  stripZeros,
} from '@rowtail/core/internal'
import { describeNode, type Node } from '../schema/node.js'
import { bytesOfCharacters } from './avro-json-input.js'

/** A decimal, a UUID or a duration as `tail` prints it. */
const READABLE_VALUE = /^(?:[-+]?\d+(?:\.\d+)?|[\da-f-]{36}|P\d+M\d+DT[\d.]+S)$/i

const LONG_NUMBER = /^-?[\d.]{16,}(?:e[-+]?\d+)?$/i

/** How the values to be stored are spelled. */
export interface Spelling {
  /** A user wrote them. A field that the schema lacks is then an error, and a time may be its stored count. */
  readonly isUserInput: boolean
  /** They are in Avro's own JSON encoding. */
  readonly isAvroJson: boolean
  /** Set where that was told from the row, and not said by the user. It hears of each text that is taken for bytes. */
  readonly onGuessedBytes?: () => void
  /** In Rowtail's spelling: hears of a value that names its branch, and of a text that stands for bytes. */
  readonly onSign?: (sign: 'branch' | 'bytes') => void
}

/** Both spellings may name one of several branches. An input that does so and has bytes could be in either. */
export function doubtTeller(
  onNotice: ((message: string) => void) | undefined,
): NonNullable<Spelling['onSign']> {
  const signs = new Set<string>()
  return (sign) => {
    if (signs.has(sign)) return
    signs.add(sign)
    if (signs.size === 2)
      onNotice?.(
        "a row names a union's branch, and bytes were still taken as base64 and decimals as digits; if the input is Avro's own JSON, add --avro-json",
      )
  }
}

/**
 * The datum in a user's row, for a schema that is no record. It is the row's one column, `value`. In a union
 * of records, the row may also be the datum itself.
 */
export function onlyValueOf(node: Node, input: unknown): unknown {
  const row = checkRow(input)
  const stranger = Object.keys(row).find((name) => name !== 'value')
  if (stranger === undefined) return getField(row, 'value')
  if (node.kind === 'union') return row
  throw noSuchField(stranger, describeNode(node), ['value'])
}

export function noSuchField(name: string, holder: string, names: readonly string[]): RowtailError {
  return new RowtailError('INVALID_VALUE', `the schema's ${holder} has no such field`, {
    column: name,
    hint: didYouMean(name, names) ?? `It has: ${names.slice(0, 30).join(', ')}.`,
  })
}

/** How many digits of a number stand after its point, not counting zeros at the end. */
export function decimalPlaces(input: unknown): number {
  const parts =
    typeof input === 'string' || typeof input === 'number' ? parseDecimal(`${input}`) : undefined
  return parts ? -stripZeros(parts).exponent : 0
}

/** Takes a value that is given as Avro stores it, and not as its logical type shows it. Any other gives `undefined`. */
export function storedFormStorer(
  node: Node,
  spelling: Spelling,
): ((input: unknown) => unknown) | undefined {
  const { isUserInput, isAvroJson, onGuessedBytes } = spelling
  const { logical } = node
  if (isUserInput && isEpoch(logical)) {
    return (input) => {
      if (typeof input !== 'bigint' && !Number.isSafeInteger(input)) return undefined
      const count = BigInt(input as number)
      const isOutsideDay =
        logical.kind === 'time' && (count < 0n || count >= 86_400n * 10n ** BigInt(logical.unit))
      if (isOutsideDay || BigInt.asIntN(64, count) !== count)
        throw invalidValue(describeNode(node), showValue(input), OUT_OF_RANGE)
      return node.kind === 'int' ? Number(count) : count
    }
  }
  if (isUserInput && (node.kind === 'double' || node.kind === 'float')) {
    // A large whole number arrives as a bigint, and one with more digits than a double has as its text.
    const round = node.kind === 'float' ? Math.fround : Number
    return (input) => {
      const number =
        typeof input === 'bigint' || (typeof input === 'string' && LONG_NUMBER.test(input))
          ? round(Number(input))
          : NaN
      return Number.isFinite(number) ? number : undefined
    }
  }
  if (!isAvroJson) return undefined
  if (node.kind === 'bytes' || node.kind === 'fixed') {
    return (input) => {
      if (typeof input !== 'string') return undefined
      if (onGuessedBytes && node.logical && READABLE_VALUE.test(input))
        throw invalidValue(
          describeNode(node),
          showValue(input),
          "which is not how Avro's own JSON spells it, though the row wraps a value as that does",
        ).with({
          hint: 'Leave the wrapping out. If each character is meant as a byte, add --avro-json.',
        })
      onGuessedBytes?.()
      const bytes = bytesOfCharacters(input)
      if (bytes) return bytes
      throw invalidValue(
        describeNode(node),
        showValue(input),
        'where each character must stand for a byte',
      )
    }
  }
  return undefined
}
