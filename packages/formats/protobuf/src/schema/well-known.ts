import { invalidValue, parseType, type Row, type SqlType, type Value } from '@rowtail/core'
import {
  formatTimestamp,
  fromEpoch,
  isRow,
  momentOf,
  type Notify,
  readUnscaled,
  showValue,
  STRING,
  textToValue,
  toEpoch,
  unscaledBytes,
  VARIANT,
} from '@rowtail/core/internal'
import type { Message } from './model.js'

/** A message that stands for one value. */
export interface WellKnown {
  /** Left out for a wrapper, which has the type of its field. */
  readonly type?: SqlType
  /** `notify` hears of a value that is read as it was meant, though the type's rules forbid it. */
  read(fields: Row, notify?: Notify): Value
  write(value: Value): Row
}

const NANOS = 1_000_000_000n
const MAX_NANOS = 999_999_999
const INSTANT = parseType('TIMESTAMP_LTZ(9)')
const DATE = parseType('DATE')
const countOf = ({ seconds, nanos }: Row): bigint =>
  (seconds as bigint) * NANOS + BigInt(nanos as number)

/** Nanoseconds that made a second or more would be carried over, and the value would pass for a sound one. */
function checkNanos({ nanos }: Row, least: number, most: number): void {
  if ((nanos as number) < least || (nanos as number) > most)
    throw invalidValue(`nanos from ${least} to ${most}`, `${nanos as number}`)
}

function matched(pattern: RegExp, value: Value, expected: string): string[] {
  const parts = pattern.exec(`${value as string}`)
  if (!parts) throw invalidValue(expected, showValue(value))
  return parts.slice(1)
}

const WRAPPER: WellKnown = { read: ({ value }) => value!, write: (value) => ({ value }) }

const KNOWN: Readonly<Record<string, WellKnown>> = {
  'google.protobuf.Timestamp': {
    type: INSTANT,
    read(fields, notify) {
      // A producer that takes `millis % 1000` gets negative nanoseconds before 1970.
      checkNanos(fields, (fields.seconds as bigint) > 0n ? 0 : -MAX_NANOS, MAX_NANOS)
      if ((fields.nanos as number) < 0)
        notify?.('TIME_FORM', 'a Timestamp has negative nanos, which were taken off its seconds')
      const seconds = Number(fields.seconds)
      if (seconds < -62_167_219_200 || seconds >= 253_402_300_800)
        throw invalidValue('a time in the years 0 to 9999', `${fields.seconds as bigint} seconds`)
      return `${formatTimestamp(fromEpoch(countOf(fields), 9), 9)}Z`
    },
    write(value) {
      const count = toEpoch(
        momentOf(textToValue(`${value as string}`, INSTANT, 'ISO-8601') as string),
        9,
      )
      const nanos = ((count % NANOS) + NANOS) % NANOS
      return { seconds: (count - nanos) / NANOS, nanos }
    },
  },
  'google.protobuf.Duration': {
    type: STRING,
    read(fields) {
      // The nanoseconds have the sign of the seconds.
      const seconds = fields.seconds as bigint
      checkNanos(fields, seconds > 0n ? 0 : -MAX_NANOS, seconds < 0n ? 0 : MAX_NANOS)
      const count = countOf(fields)
      const digits = `${count < 0n ? -count : count}`.padStart(10, '0')
      return `${count < 0n ? '-' : ''}${digits.slice(0, -9)}${`.${digits.slice(-9)}`.replace(/\.?0*$/, '')}s`
    },
    write(value) {
      const [sign, whole, fraction = ''] = matched(
        /^(-?)(\d+)(?:\.(\d{1,9}))?s$/,
        value,
        "a duration such as '1.5s'",
      )
      return { seconds: BigInt(sign! + whole!), nanos: BigInt(sign! + fraction.padEnd(9, '0')) }
    },
  },
  'google.protobuf.Struct': {
    type: VARIANT,
    read: ({ fields }) => Object.fromEntries(fields as Map<string, Value>),
    write: (fields) => ({ fields }),
  },
  'google.protobuf.ListValue': {
    type: VARIANT,
    read: ({ values }) => values!,
    write: (values) => ({ values }),
  },
  'google.protobuf.Value': {
    type: VARIANT,
    // The first field is the null.
    read: (fields) =>
      Object.values(fields)
        .slice(1)
        .find((value) => value !== null) ?? null,
    write(value): Row {
      const kind =
        value === null
          ? 1
          : ({ number: 2, bigint: 2, string: 3, boolean: 4 } as Record<string, number>)[
              typeof value
            ]
      return { [kind ?? (Array.isArray(value) ? 6 : 5)]: value ?? 0 }
    },
  },
  'google.type.Date': {
    type: DATE,
    read({ year, month, day }, notify) {
      const text = [year, month, day]
        .map((part, at) => `${part as number}`.padStart(at === 0 ? 4 : 2, '0'))
        .join('-')
      // Google's type lets a zero stand for a part that is not known, as in a birthday with no year.
      if (![year, month, day].includes(0)) return textToValue(text, DATE, 'SQL')
      notify?.('AS_WRITTEN', `${text} is no whole date, and is kept as it is`)
      return text
    },
    write(value) {
      const [year, month, day] = matched(/^(\d{4})-(\d\d)-(\d\d)$/, value, 'a date')
      return { year: year!, month: month!, day: day! }
    },
  },
  'confluent.type.Decimal': {
    type: STRING,
    read({ value, scale }) {
      const [bytes, places] = [value as Uint8Array, scale as number]
      if (bytes.length > 500 || Math.abs(places) > 1000)
        throw invalidValue('a decimal', 'one of over 1,000 digits')
      const unscaled = BigInt(readUnscaled(bytes, 0, bytes.length))
      const digits = `${unscaled < 0n ? -unscaled : unscaled}`.padStart(places + 1, '0')
      return (
        (unscaled < 0n ? '-' : '') +
        (places > 0
          ? `${digits.slice(0, -places)}.${digits.slice(-places)}`
          : digits + '0'.repeat(-places))
      )
    },
    write(value) {
      const [whole, fraction = ''] = matched(/^(-?\d+)(?:\.(\d+))?$/, value, 'a decimal')
      return { value: unscaledBytes(BigInt(whole! + fraction)), scale: fraction.length }
    },
  },
}

export function wellKnown({ name }: Message): WellKnown | undefined {
  if (/^google\.protobuf\.(?:Double|Float|U?Int(?:32|64)|Bool|String|Bytes)Value$/.test(name))
    return WRAPPER
  return Object.hasOwn(KNOWN, name) ? KNOWN[name] : undefined
}

/** Whether a value is given as the one that its message stands for, and not as that message's fields. */
export function standsFor(known: WellKnown, value: Value): boolean {
  return known.type === VARIANT || !isRow(value)
}
