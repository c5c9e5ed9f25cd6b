import { BYTES, isInteger, isNumeric, MAX_LENGTH, type SqlType } from '../types/sql-type.js'
import { type EpochUnit, fromEpoch, type Moment, toEpoch } from './calendar.js'
import { formatUnscaled, readUnscaled, scaleOf, toUnscaled } from './decimal.js'
import { formatDate, formatMillis, formatTime, formatTimestamp } from './format-temporal.js'
import { momentOf, parseDate, parseTime } from './parse-temporal.js'
import { OUT_OF_RANGE, textToDecimal, textToDouble, textToInteger } from './text-to-number.js'
import { beyondType, invalidValue } from './value-error.js'
import type { Value } from './value.js'

/** A count of days or of some unit since 1970 or since midnight. */
export type EpochLogical =
  | { readonly kind: 'date' }
  | { readonly kind: 'time'; readonly unit: EpochUnit }
  | { readonly kind: 'timestamp'; readonly unit: EpochUnit; readonly instant: boolean }

/** What a stored number, string or run of bytes means, by a Connect or an Avro schema. */
export type Logical =
  | EpochLogical
  | { readonly kind: 'decimal'; readonly precision: number | undefined; readonly scale: number }
  | { readonly kind: 'variable-decimal' | 'bits' | 'uuid' | 'duration' }
  /** A 64-bit integer with no sign, stored as the signed one that has the same bits. */
  | { readonly kind: 'unsigned' }
  | { readonly kind: 'text'; readonly type: SqlType }

/** No database has more digits than PostgreSQL's 131,072 before the point and 16,383 after. */
const MOST_SCALE = 16_383
const MOST_DECIMAL_BYTES = 64 * 1024

const time = (unit: EpochUnit): Logical => ({ kind: 'time', unit })
const timestamp = (unit: EpochUnit): Logical => ({ kind: 'timestamp', unit, instant: false })

const CONNECT_TYPES = new Map<string, Logical>([
  ['Date', { kind: 'date' }],
  ['Time', time(3)],
  ['MicroTime', time(6)],
  ['NanoTime', time(9)],
  ['Timestamp', timestamp(3)],
  ['MicroTimestamp', timestamp(6)],
  ['NanoTimestamp', timestamp(9)],
  [
    'ZonedTimestamp',
    { kind: 'text', type: { kind: 'TIMESTAMP_LTZ', precision: 6, nullable: true } },
  ],
  ['IsoDate', { kind: 'text', type: { kind: 'DATE', nullable: true } }],
  ['IsoTime', { kind: 'text', type: { kind: 'TIME', precision: 6, nullable: true } }],
  ['IsoTimestamp', { kind: 'text', type: { kind: 'TIMESTAMP', precision: 6, nullable: true } }],
  ['VariableScaleDecimal', { kind: 'variable-decimal' }],
  ['Bits', { kind: 'bits' }],
])

/** The meaning of a Kafka Connect or Debezium schema name. */
export function connectLogical(name: unknown, parameters: unknown): Logical | undefined {
  const [, short = ''] =
    /^(?:org\.apache\.kafka\.connect\.data|io\.debezium\.(?:time|data))\.(\w+)$/.exec(
      String(name),
    ) ?? []
  if (short !== 'Decimal') return CONNECT_TYPES.get(short)
  const { scale, 'connect.decimal.precision': precision } = (parameters ?? {}) as Record<
    string,
    unknown
  >
  return decimalLogical(Number(precision), Number(scale ?? 0))
}

export function decimalLogical(precision: number, scale: number): Logical | undefined {
  if (!Number.isInteger(scale) || Math.abs(scale) > MOST_SCALE) return undefined
  return {
    kind: 'decimal',
    precision: Number.isInteger(precision) && precision > 0 ? precision : undefined,
    scale,
  }
}

/** The SQL type that holds every value. A decimal with no fixed scale is text. */
export function logicalType(logical: Logical): SqlType {
  const nullable = true
  switch (logical.kind) {
    case 'date':
      return { kind: 'DATE', nullable }
    case 'time':
      return { kind: 'TIME', precision: logical.unit, nullable }
    case 'timestamp':
      return {
        kind: logical.instant ? 'TIMESTAMP_LTZ' : 'TIMESTAMP',
        precision: logical.unit,
        nullable,
      }
    case 'decimal': {
      // PostgreSQL's scales end at 1,000. Debezium reads a negative one as 11 bits with no sign.
      const wrapped = logical.scale >= 1048 && logical.scale < 2048 && logical.precision! <= 1000
      const meant = wrapped ? logical.scale - 2048 : logical.scale
      const scale = Math.max(0, meant)
      const precision = Math.max(scale, (logical.precision ?? 38) + scale - meant)
      return { kind: 'DECIMAL', precision, scale, nullable }
    }
    case 'unsigned':
      return { kind: 'DECIMAL', precision: 20, scale: 0, nullable }
    case 'bits':
      return BYTES
    case 'text':
      return logical.type
    default:
      return { kind: 'VARCHAR', length: MAX_LENGTH, nullable }
  }
}

export function isEpoch(logical: Logical | undefined): logical is EpochLogical {
  return logical?.kind === 'date' || logical?.kind === 'time' || logical?.kind === 'timestamp'
}

/** The counts that Debezium's releases have written for PostgreSQL's infinite dates and timestamps. */
const INFINITE_DATES = new Map([
  [2_146_033_979, 'infinity'],
  [-2_147_472_692, 'infinity'],
  [-2_147_472_691, '-infinity'],
])
const INFINITE_TIMESTAMPS = new Map([
  [2n ** 63n - 1n, 'infinity'],
  [9_223_372_036_825_200_000n, 'infinity'],
  [-(2n ** 63n), '-infinity'],
  [-9_223_372_036_832_400_000n, '-infinity'],
])

/** The text of a value that no SQL type holds: an infinity, or a MySQL TIME that is not within a day. */
function beyondSql(count: number | bigint, logical: EpochLogical): string | undefined {
  if (logical.kind === 'date') return INFINITE_DATES.get(Number(count))
  if (logical.kind === 'timestamp')
    return typeof count === 'bigint' ? INFINITE_TIMESTAMPS.get(count) : undefined
  if (count >= 0 && count < 86_400 * 10 ** logical.unit) return undefined
  const { days, nanos } = fromEpoch(count < 0 ? -count : count, logical.unit)
  const clock = formatTime(nanos, logical.unit)
  const hours = String(days * 24 + Number(clock.slice(0, 2))).padStart(2, '0')
  return `${count < 0 ? '-' : ''}${hours}${clock.slice(2)}`
}

/**
 * Turns counts into values of a column's type, if that type can hold them. No zone is applied. Where
 * the message itself `described` the type, a value beyond it is given as text.
 */
export function epochReader(
  logical: EpochLogical,
  type: SqlType,
  described = false,
): ((count: number | bigint) => string) | undefined {
  const read = ordinaryEpochReader(logical, type)
  return (
    read &&
    ((count) => {
      const text = beyondSql(count, logical)
      if (text === undefined) return read(count)
      if (described) return text
      throw beyondType(type, text)
    })
  )
}

function ordinaryEpochReader(
  logical: EpochLogical,
  type: SqlType,
): ((count: number | bigint) => string) | undefined {
  const moment = (count: number | bigint): Moment => {
    const result =
      logical.kind === 'date' ? { days: Number(count), nanos: 0 } : fromEpoch(count, logical.unit)
    if (Math.abs(result.days) < 3e11) return result
    throw invalidValue(type, String(count), OUT_OF_RANGE)
  }
  if (logical.kind === 'time') {
    return type.kind === 'TIME'
      ? (count) => formatTime(moment(count).nanos, type.precision)
      : undefined
  }
  if (type.kind === 'DATE')
    return logical.kind === 'date' ? (count) => formatDate(moment(count).days) : undefined
  if (type.kind !== 'TIMESTAMP' && type.kind !== 'TIMESTAMP_LTZ') return undefined
  const { precision } = type
  const inMillis = logical.kind === 'timestamp' && logical.unit === 3 && precision === 3
  const read = (count: number | bigint): string =>
    inMillis && typeof count === 'number'
      ? formatMillis(count)
      : formatTimestamp(moment(count), precision)
  return type.kind === 'TIMESTAMP' ? read : (count) => `${read(count)}Z`
}

/** The count for a checked value. Digits finer than the unit are dropped. */
export function toEpochCount(value: string, logical: EpochLogical): bigint {
  if (logical.kind === 'date') return BigInt(parseDate(value)!)
  return toEpoch(
    logical.kind === 'time' ? { days: 0, nanos: parseTime(value)! } : momentOf(value),
    logical.unit,
  )
}

/** Refuses a decimal whose scale or length would drive a huge allocation. */
export function checkDecimalSize(byteCount: number, scale: number): void {
  if (byteCount <= MOST_DECIMAL_BYTES && Math.abs(scale) <= MOST_SCALE) return
  throw invalidValue('a decimal', `${byteCount} bytes at scale ${scale}`, OUT_OF_RANGE)
}

/** Turns unscaled integers into values of a numeric column's type. Any other type gets the digits. */
export function decimalReader(type: SqlType): (unscaled: number | bigint, scale: number) => Value {
  return (unscaled, scale) => {
    const text = formatUnscaled(unscaled, scale)
    if (type.kind === 'DECIMAL') {
      const digits = text.length - Number(scale > 0) - Number(unscaled < 0)
      return scale === type.scale && digits <= type.precision ? text : textToDecimal(text, type)
    }
    if (isInteger(type)) return textToInteger(text.replace(/\.0+$/, ''), type)
    return isNumeric(type) ? textToDouble(text, type) : text
  }
}

/** Debezium's bits, which are unsigned with the lowest byte first, as a number or a boolean. */
export function bitsToValue(bits: Uint8Array, type: SqlType): Value {
  checkDecimalSize(bits.length, 0)
  const number = readUnscaled(Uint8Array.from([...bits, 0]).reverse(), 0, bits.length + 1)
  return type.kind === 'BOOLEAN' ? number > 0 : decimalReader(type)(number, 0)
}

/** A checked DECIMAL value as an integer at another scale, which must lose no digit. */
export function rescale(value: string, scale: number): bigint {
  const shift = scale - scaleOf(value)
  const factor = 10n ** BigInt(Math.abs(shift))
  const unscaled = toUnscaled(value)
  if (shift >= 0) return unscaled * factor
  if (unscaled % factor === 0n) return unscaled / factor
  throw invalidValue(`a decimal of scale ${scale}`, value)
}
