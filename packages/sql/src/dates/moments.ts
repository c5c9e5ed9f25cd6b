import type { SqlType } from '@rowtail/core'
import {
  carry,
  daysInMonth,
  formatDate,
  formatTime,
  formatTimestamp,
  fromEpoch,
  fromEpochDays,
  type Moment,
  momentOf,
  parseDate,
  parseTime,
  toEpochDays,
} from '@rowtail/core/internal'

/** The moment of any date or time value. An instant is in UTC. */
export function momentOfValue(value: string, { kind }: SqlType): Moment {
  if (kind === 'DATE') return { days: parseDate(value)!, nanos: 0 }
  return kind === 'TIME' ? { days: 0, nanos: parseTime(value)! } : momentOf(value)
}

export function valueOfMoment(moment: Moment, type: SqlType): string {
  if (!('precision' in type)) return formatDate(moment.days)
  if (type.kind === 'TIME') return formatTime(moment.nanos, type.precision)
  return formatTimestamp(moment, type.precision) + (type.kind === 'TIMESTAMP_LTZ' ? 'Z' : '')
}

const floorMod = (value: number, by: number): number => ((value % by) + by) % by

/** The first day of a month, which may be counted past either end of its year. */
export function monthStart(year: number, month: number): number {
  return toEpochDays(year + Math.floor((month - 1) / 12), floorMod(month - 1, 12) + 1, 1)
}

/** The day of the month stays, or becomes the last of a shorter month. */
export function addMonths({ days, nanos }: Moment, months: number): Moment {
  const { year, month, day } = fromEpochDays(days)
  const start = monthStart(year, month + months)
  const to = fromEpochDays(start)
  return { days: start + Math.min(day, daysInMonth(to.year, to.month)) - 1, nanos }
}

export function addMillis({ days, nanos }: Moment, millis: bigint): Moment {
  const shift = fromEpoch(millis, 3)
  return carry(days + shift.days, nanos + shift.nanos)
}

/** 0 for Sunday. */
export const weekday = (days: number): number => floorMod(days + 4, 7)

export function dayOfYear(days: number): number {
  return days - toEpochDays(fromEpochDays(days).year, 1, 1) + 1
}

/** A week belongs to the year of one of its days: in ISO 8601 its Thursday, and in the US its Saturday. */
export function weekOf(days: number, rule: 'iso' | 'us'): { year: number; week: number } {
  const deciding = rule === 'iso' ? days - floorMod(days + 3, 7) + 3 : days - weekday(days) + 6
  return { year: fromEpochDays(deciding).year, week: Math.ceil(dayOfYear(deciding) / 7) }
}

export const clockNanos = (hour: number, minute: number, second: number): number =>
  ((hour * 60 + minute) * 60 + second) * 1e9
