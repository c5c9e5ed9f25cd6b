import type { SqlType } from '@rowtail/core'
import {
  carry,
  formatShape,
  fromEpochDays,
  isText,
  type Moment,
  toEpoch,
  toEpochMillis,
  truncateNanos,
} from '@rowtail/core/internal'
import {
  addMillis,
  addMonths,
  dayOfYear,
  momentOfValue,
  monthStart,
  valueOfMoment,
  weekday,
  weekOf,
} from '../dates/moments.js'
import { checkedInteger } from '../evaluate/arithmetic.js'
import { convert, tellRepeatedHour } from '../evaluate/convert.js'
import {
  BIGINT,
  type Builder,
  constantOf,
  type Context,
  INT,
  isTemporal,
  mismatch,
  type Operand,
  strict,
  timestamp,
  Untranslatable,
} from '../evaluate/operand.js'
import { MILLIS_PER_UNIT, MONTHS_PER_UNIT } from '../parse/parse-literal.js'
import { type Declaration, special } from './declare.js'

/** Text is read as a timestamp. */
function asTemporal(arg: Operand, context: Context): Operand {
  if (isTemporal(arg.type)) return arg
  if (arg.type.kind.startsWith('INTERVAL')) throw new Untranslatable('an interval as its argument')
  if (!isText(arg.type) && arg.type.kind !== 'NULL')
    throw mismatch(`${formatShape(arg.type)} is no date or time`)
  context.refuses('text is no time without a CAST')
  return convert(arg, timestamp(6), context)
}

/** What the clock reads in the table's zone. */
function clockOf(value: string, type: SqlType, { zone, differs }: Context): Moment {
  const moment = momentOfValue(value, type)
  const clock = type.kind === 'TIMESTAMP_LTZ' ? zone.toLocal(moment) : moment
  if (clock.days < 0 && type.kind !== 'DATE')
    differs('Flink takes the fields of a time before 1970 from the wrong day')
  return clock
}

const ofDate =
  (pick: (date: ReturnType<typeof fromEpochDays>) => number) =>
  ({ days }: Moment) =>
    pick(fromEpochDays(days))

const FIELDS: Readonly<Record<string, (clock: Moment) => number>> = {
  MILLENNIUM: ofDate(({ year }) => Math.ceil(year / 1000) || -0),
  CENTURY: ofDate(({ year }) => Math.ceil(year / 100)),
  DECADE: ofDate(({ year }) => Math.trunc(year / 10)),
  YEAR: ofDate(({ year }) => year),
  ISOYEAR: ({ days }) => weekOf(days, 'iso').year,
  QUARTER: ofDate(({ month }) => Math.ceil(month / 3)),
  MONTH: ofDate(({ month }) => month),
  WEEK: ({ days }) => weekOf(days, 'iso').week,
  DAY: ofDate(({ day }) => day),
  DOY: ({ days }) => dayOfYear(days),
  DOW: ({ days }) => weekday(days) + 1,
  ISODOW: ({ days }) => weekday(days) || 7,
  // Of an instant too, this counts from the clock reading, as in Flink.
  EPOCH: (clock) => Number(toEpoch(clock, 0)),
  HOUR: ({ nanos }) => Math.floor(nanos / 3600e9),
  MINUTE: ({ nanos }) => Math.floor(nanos / 60e9) % 60,
  SECOND: ({ nanos }) => Math.floor(nanos / 1e9) % 60,
  MILLISECOND: ({ nanos }) => Math.floor((nanos % 1e9) / 1e6),
  MICROSECOND: ({ nanos }) => Math.floor((nanos % 1e9) / 1e3),
  NANOSECOND: ({ nanos }) => nanos % 1e9,
}

function extract(unit: string, given: Operand, context: Context): Operand {
  const of = asTemporal(given, context)
  const inDay = /HOUR|MINUTE|SECOND/.test(unit)
  if (
    (of.type.kind === 'TIME' && !inDay) ||
    (/MICRO|NANO/.test(unit) && !of.type.kind.startsWith('TIMESTAMP'))
  )
    context.refuses(`a ${of.type.kind} has no ${unit}`)
  return strict(BIGINT, [of], (value: string) => {
    if (of.type.kind === 'DATE' && inDay)
      return (context.differs(`Flink may make up a ${unit} for a DATE`), 0n)
    return BigInt(FIELDS[unit]!(clockOf(value, of.type, context)))
  })
}

/** The day on which a unit of a week or more starts. Going up, Flink does not look at the time of day. */
function boundary(days: number, unit: string, up: boolean): number {
  const { year, month, day } = fromEpochDays(days)
  const years = { MILLENNIUM: 1000, CENTURY: 100, DECADE: 10 }[unit]
  if (years)
    return monthStart(
      years === 10
        ? year - (year % 10) + Number(up) * 10
        : (Math.ceil(year / years) - Number(!up)) * years + 1,
      1,
    )
  if (unit === 'WEEK') return days - weekday(days) + (up && weekday(days) > 0 ? 7 : 0)
  const months = MONTHS_PER_UNIT[unit]!
  return monthStart(
    year,
    month - ((month - 1) % months) + (up && (day > 1 || (months > 1 && month > 1)) ? months : 0),
  )
}

function rounding(up: boolean): Builder {
  return ([given, name], context) => {
    const [of, unit] = [asTemporal(given!, context), constantOf(name) as string]
    const { type } = of
    const step = unit === 'WEEK' ? undefined : MILLIS_PER_UNIT[unit]
    if (
      step === undefined &&
      (type.kind === 'TIME' ||
        !/^(?:MILLENNIUM|CENTURY|DECADE|YEAR|QUARTER|MONTH|WEEK)$/.test(unit))
    )
      throw mismatch(`a ${type.kind} cannot be rounded to ${unit}`)
    return strict(type, [of], (value: string) => {
      const clock = clockOf(value, type, context)
      if (type.kind === 'TIMESTAMP_LTZ') tellRepeatedHour(momentOfValue(value, type), context)
      if (clock.days < -141_427)
        context.differs('Flink rounds a date before 1582 by the Julian calendar')
      // Flink moves a DATE up by a day, whole as it is.
      if (type.kind === 'DATE' && step)
        return valueOfMoment({ ...clock, days: clock.days + Number(up && unit === 'DAY') }, type)
      const nanos =
        unit === 'MILLISECOND' && type.kind === 'TIMESTAMP'
          ? clock.nanos
          : truncateNanos(clock.nanos, 3)
      const rounded = step
        ? carry(clock.days, Math[up ? 'ceil' : 'floor'](nanos / (step * 1e6)) * step * 1e6)
        : { days: boundary(clock.days, unit, up), nanos: 0 }
      // An instant keeps the offset that it had, even across a change of the clocks.
      const offset = toEpochMillis(clock) - toEpochMillis(momentOfValue(value, type))
      return valueOfMoment(carry(rounded.days, rounded.nanos - offset * 1e6), type)
    })
  }
}

function sizeOf(name: Operand): { months: number | undefined; millis: number | undefined } {
  const unit = constantOf(name) as string
  const size = { months: MONTHS_PER_UNIT[unit], millis: MILLIS_PER_UNIT[unit] }
  if ((size.months ?? size.millis) === undefined) throw new Untranslatable(`the unit ${unit}`)
  return size
}

const add: Builder = ([unit, count, given], context) => {
  const { months, millis = Infinity } = sizeOf(unit!)
  const time = asTemporal(given!, context)
  const { type: own } = time
  const type =
    own.kind === 'DATE' && millis < 86_400e3
      ? timestamp(6)
      : millis === 1 && 'precision' in own
        ? { ...own, precision: Math.max(3, own.precision) }
        : own
  return strict(type, [convert(count!, BIGINT, context), time], (by: bigint, value: string) => {
    const moment = momentOfValue(value, own)
    if (millis === 1 && 'precision' in own && own.precision < 3)
      context.differs('Flink may drop the milliseconds that it has added')
    return valueOfMoment(
      months ? addMonths(moment, Number(by) * months) : addMillis(moment, by * BigInt(millis)),
      type,
    )
  })
}

const difference: Builder = ([unit, ...given], context) => {
  const { months, millis = 1 } = sizeOf(unit!)
  const args = given.map((arg) => asTemporal(arg, context))
  const kinds = args.map(({ type }) => type.kind)
  if (kinds.includes('TIME')) context.refuses('it does not take a TIME')
  const mixed = kinds.filter((kind) => kind === 'TIMESTAMP_LTZ').length === 1
  if (mixed) context.refuses('it does not take a TIMESTAMP_LTZ beside another type')
  const both = mixed ? args.map((arg) => convert(arg, timestamp(9), context)) : args
  return strict(INT, both, (first: string, second: string) => {
    const [from, to] = [momentOfValue(first, both[0]!.type), momentOfValue(second, both[1]!.type)]
    const span = toEpoch(to, 3) - toEpoch(from, 3)
    if (millis === 1 && !months && span % 1000n !== 0n)
      context.differs('Flink counts milliseconds in whole seconds')
    if (millis === 604_800e3 && Math.abs(Number(span)) >= 2 ** 31 * 1000)
      context.differs('Flink counts weeks by seconds, which overflow after 68 years')
    if (!months) return checkedInteger(span / BigInt(millis), INT)
    const [early, late] = span < 0n ? [to, from] : [from, to]
    const [start, end] = [fromEpochDays(early.days), fromEpochDays(late.days)]
    const whole = (end.year - start.year) * 12 + end.month - start.month
    const byDays = (whole - Number(addMonths(early, whole).days > late.days)) * (span < 0n ? -1 : 1)
    // As in Flink, the time of day takes a month off in either direction.
    const short =
      addMonths(from, byDays).days === to.days &&
      truncateNanos(to.nanos, 3) < truncateNanos(from.nanos, 3)
    return Math.trunc((byDays - Number(short)) / months) + 0
  })
}

// prettier-ignore
const NAMED = { YEAR: 'YEAR', QUARTER: 'QUARTER', MONTH: 'MONTH', WEEK: 'WEEK', DAYOFYEAR: 'DOY', DAYOFMONTH: 'DAY', DAYOFWEEK: 'DOW', HOUR: 'HOUR', MINUTE: 'MINUTE', SECOND: 'SECOND' }

export const timeFields: readonly Declaration[] = [
  special('EXTRACT(unit FROM TEMPORAL): BIGINT', ([unit, of], context) =>
    extract(constantOf(unit) as string, of!, context),
  ),
  ...Object.entries(NAMED).map(([name, unit]) =>
    special(`${name}(TEMPORAL): BIGINT`, ([of], context) => extract(unit, of!, context)),
  ),
  special(
    'INTERVAL WEEK(T): T',
    ([weeks], { differs }) => (differs("Flink takes an INTERVAL's weeks for hours"), weeks!),
  ),
  special('FLOOR TO(TEMPORAL TO unit): TEMPORAL', rounding(false)),
  special('CEIL TO(TEMPORAL TO unit): TEMPORAL', rounding(true)),
  special('TIMESTAMPADD(unit, INT, TEMPORAL): TEMPORAL', add),
  special('TIMESTAMPDIFF(unit, TEMPORAL, TEMPORAL): INT', difference),
]
