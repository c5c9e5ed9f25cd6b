import { carry, daysInMonth, type Moment, toEpochDays } from './calendar.js'

/** A timestamp as it was written. */
export interface WrittenTimestamp {
  /** The clock reading, before any offset is applied. */
  readonly local: Moment
  readonly separator: string
  readonly hasSeconds: boolean
  /** `Z`, an offset such as `+08:00`, or nothing. */
  readonly zone: string | undefined
  /** The moment in UTC; the clock reading itself where there is no zone. */
  readonly utc: Moment
}

const DATE = /^(\d{4}|\+\d{5,9}|-\d{4,9})-(\d\d)-(\d\d)$/
const TIME = /^(\d\d):(\d\d)(?::(\d\d)(?:\.(\d{0,9}))?)?$/
const TIMESTAMP = /^([+-]?[\d-]{10,15})([Tt ])([\d:.]{5,18})(?: ?([Zz]|[+-]\d\d(?::?\d\d){0,2}))?$/

/** Reads `2024-03-01` as epoch days, if that day exists. */
export function parseDate(text: string): number | undefined {
  const match = DATE.exec(text)
  if (!match) return undefined
  const [year, month, day] = [+match[1]!, +match[2]!, +match[3]!]
  if (month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month)) return undefined
  return toEpochDays(year, month, day)
}

/** Reads `12:30[:00[.120]]` as nanoseconds since midnight. `24:00:00` is a whole day. */
export function parseTime(text: string): number | undefined {
  const match = TIME.exec(text)
  if (!match) return undefined
  const [minute, second] = [+match[2]!, +(match[3] ?? 0)]
  const nanos = ((+match[1]! * 60 + minute) * 60 + second) * 1e9 + +(match[4] ?? '').padEnd(9, '0')
  return minute > 59 || second > 59 || nanos > 86_400e9 ? undefined : nanos
}

/** Reads a timestamp in SQL or ISO 8601 form, with or without a zone. */
export function parseTimestamp(text: string): WrittenTimestamp | undefined {
  const [, date = '', separator = '', time = '', zone] = TIMESTAMP.exec(text) ?? []
  const days = parseDate(date)
  const nanos = parseTime(time)
  const offset = zone === undefined ? 0 : parseOffset(zone)
  if (days === undefined || nanos === undefined || offset === undefined) return undefined
  const local = carry(days, nanos)
  const utc = offset === 0 ? local : carry(days, nanos - offset * 1e9)
  return { local, separator, hasSeconds: time.length > 5, zone, utc }
}

/** Reads `Z`, `+08`, `+0800` or `+08:00` as seconds east of UTC. */
export function parseOffset(zone: string): number | undefined {
  if (zone === 'Z' || zone === 'z') return 0
  const match = /^([+-])(\d\d?)(?::?([0-5]\d)(?::?([0-5]\d))?)?$/.exec(zone)
  if (!match) return undefined
  const seconds = (+match[2]! * 60 + +(match[3] ?? 0)) * 60 + +(match[4] ?? 0)
  return seconds > 18 * 3600 ? undefined : match[1] === '-' ? -seconds : seconds
}

/** The moment of a TIMESTAMP or TIMESTAMP_LTZ value that is known to be valid. */
export function momentOf(value: string): Moment {
  return parseTimestamp(value)!.utc
}

/** Whether a date or timestamp whose type a message described is one of PostgreSQL's two infinities. */
export function isInfinity(value: unknown): boolean {
  return value === 'infinity' || value === '-infinity'
}
