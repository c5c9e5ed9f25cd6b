// How Flink reads a date or a time for which no pattern is given.
import { carry, daysInMonth, javaTrim, type Moment, toEpochDays } from '@rowtail/core/internal'
import { clockNanos } from './moments.js'

const fractionNanos = (digits = ''): number => Number(digits.padEnd(9, '0'))

/** A day past the end of its month is the last, and 24:00:00 is the next midnight. */
export function flinkTimestamp(text: string): Moment | undefined {
  const match = /^(\d{4})-(\d\d?)-(\d\d?)(?: (\d\d?):(\d\d?):(\d\d?)(?:\.(\d{0,9}))?)?$/.exec(text)
  if (!match) return undefined
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = match
    .slice(1, 7)
    .map((part) => Number(part ?? 0))
  const nanos = clockNanos(hour, minute, second) + fractionNanos(match[7])
  if (
    year < 1 ||
    month < 1 ||
    month > 12 ||
    day < 1 ||
    day > 31 ||
    minute > 59 ||
    second > 59 ||
    nanos > 86_400e9
  )
    return undefined
  return carry(toEpochDays(year, month, Math.min(day, daysInMonth(year, month))), nanos)
}

/** Java's `Timestamp.valueOf` and `Date.valueOf`, where fields that are too large spill over. */
export function jdbcTimestamp(text: string): Moment | undefined {
  const match = /^(\d{4})-(\d\d?)-(\d\d?)(?: (\d{1,6}):(\d{1,6}):(\d{1,6})(?:\.(\d{1,9}))?)?$/.exec(
    javaTrim(text),
  )
  if (!match) return undefined
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = match
    .slice(1, 7)
    .map((part) => Number(part ?? 0))
  if (year < 1 || month < 1 || month > 12 || day < 1 || day > 31) return undefined
  return carry(
    toEpochDays(year, month, day),
    clockNanos(hour, minute, second) + fractionNanos(match[7]),
  )
}

/** Epoch days. The month and the day may be left out, and all after a space is passed over. */
export function flinkDate(text: string): number | undefined {
  const head = text.indexOf(' ') > 0 ? text.slice(0, text.indexOf(' ')) : text
  const parts = head.split('-').map(javaTrim)
  if (parts.length > 3 || !parts.every((part) => /^\d{1,9}$/.test(part))) return undefined
  const [year = 0, month = 1, day = 1] = parts.map(Number)
  return year > 9999 || month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month)
    ? undefined
    : toEpochDays(year, month, day)
}

/** Nanoseconds since midnight. The minute and the second may be left out. */
export function flinkTime(text: string): number | undefined {
  const match = /^ *(\d{1,9})(?::(\d\d?)(?::(\d\d?)(?:\.(\d{0,9}))?)?)? *$/.exec(text)
  const [hour = 24, minute = 0, second = 0] =
    match?.slice(1, 4).map((part) => Number(part ?? 0)) ?? []
  return hour > 23 || minute > 59 || second > 59
    ? undefined
    : clockNanos(hour, minute, second) + fractionNanos(match![4])
}
