import { invalidValue, RowtailError, type SqlType } from '@rowtail/core'
import {
  formatDate,
  formatEpochMillis,
  formatTimestamp,
  fromEpoch,
  type Moment,
  momentOf,
  parseDate,
  parseTimestamp,
  showText,
  timeZone,
  type TimeZone,
  toEpoch,
  toEpochMillis,
  truncateNanos,
} from '@rowtail/core/internal'
import { flinkDate, flinkTimestamp, jdbcTimestamp } from '../dates/default-forms.js'
import { compileFormatter } from '../dates/format-date.js'
import { valueOfMoment } from '../dates/moments.js'
import { compileParser } from '../dates/parse-date.js'
import { compileLenientParser } from '../dates/parse-lenient-date.js'
import { asNumber } from '../evaluate/arithmetic.js'
import { convert } from '../evaluate/convert.js'
import {
  type Builder,
  type Context,
  DATE,
  instant,
  isApproximate,
  type Operand,
  strict,
  timestamp,
  Untranslatable,
} from '../evaluate/operand.js'
import { compiled, type Declaration, prepared, special } from './declare.js'

const USUAL = 'yyyy-MM-dd HH:mm:ss'
const UTC = timeZone()
/** 1901-01-01. Before it, Java's old calendar has no local mean times, and before 1582 it is Julian. */
const OLD_CALENDAR = -25_202

const now =
  (type: SqlType): Builder =>
  (_, context) =>
    convert({ type: instant(3), evaluate: () => formatEpochMillis(Date.now()) }, type, context)

/** The last resort for text that Flink cannot read: ISO 8601 without a zone, which leaves no doubt. */
function despiteFlink(text: string, flink: string, { differs }: Context): Moment | undefined {
  const written = parseTimestamp(text.trim()) ?? parseTimestamp(`${text.trim()} 00:00`)
  const clock = written?.zone === undefined ? written?.local : undefined
  if (clock || flink !== 'gives NULL') differs(`Flink cannot read ${showText(text)}, and ${flink}`)
  return clock
}

/** Reads text by a pattern of `java.time`, or else in the forms that Flink falls back on. */
function clockReader(
  pattern: Operand | undefined,
  failure: string,
  context: Context,
): (text: string, source?: string) => Moment | undefined {
  const parserOf = compiled(pattern, (source) => {
    if (/Y/.test(source.replace(/'.*?'/g, '')))
      context.doubts(`Flink takes no year from the Y in ${showText(source)}; write y`)
    try {
      return compileParser(source)
    } catch (error) {
      if (error instanceof Untranslatable || !(error instanceof RowtailError)) throw error
      return void context.doubts(error.reason)
    }
  })
  const toMillis = (clock: Moment | undefined): Moment | undefined =>
    clock && { days: clock.days, nanos: truncateNanos(clock.nanos, 3) }
  return (text, source) => {
    if (source === undefined)
      return toMillis(flinkTimestamp(text) ?? despiteFlink(text, failure, context))
    const parse = parserOf(source)
    const clock = parse?.(text)
    if (!parse || clock) return toMillis(clock)
    const usual = jdbcTimestamp(text)
    if (usual && usual.nanos % 1e6 !== 0)
      context.differs('Flink keeps more than three digits of the fraction in some places')
    return toMillis(usual ?? despiteFlink(text, 'gives NULL', context))
  }
}

function checkCalendar(moment: Moment, { differs }: Context): Moment {
  if (moment.days < OLD_CALENDAR) differs('for a time before 1901, Flink uses an older calendar')
  return moment
}

/** Reads text by a pattern of `SimpleDateFormat`, as an instant. */
function instantReader(
  pattern: Operand | undefined,
  context: Context,
): (text: string, source: string, zone: TimeZone) => Moment | undefined {
  const parserOf = compiled(pattern, compileLenientParser)
  return (text, source, zone) => {
    const moment = parserOf(source)(text, zone)
    return moment && checkCalendar(moment, context)
  }
}

function instantWriter(
  pattern: Operand | undefined,
  context: Context,
): (moment: Moment, source: string, zone: TimeZone) => string {
  const formatterOf = compiled(pattern, (source) => compileFormatter(source, 'simple'))
  return (moment, source, zone) => {
    const clock = zone.toLocal(checkCalendar(moment, context))
    return formatterOf(source)(clock, (toEpochMillis(clock) - toEpochMillis(moment)) / 1000)
  }
}

const countToInstant: Builder = ([given, ...rest], context) => {
  const count = asNumber(given!, context)
  return strict(
    instant(3),
    [count, ...rest],
    (value: number | bigint | string, precision: number = 3) => {
      if (precision !== 0 && precision !== 3)
        throw invalidValue('a precision of 0 or 3', String(precision))
      const exact = count.type.kind === 'FLOAT' ? Math.fround(value as number) : Number(value)
      const unit = precision === 0 ? 1000 : 1
      // Of seconds, a DOUBLE keeps its fraction, and a DECIMAL does not.
      const millis = isApproximate(count.type)
        ? Math.trunc(exact * unit) || (Number.isNaN(exact) && precision === 0 ? NaN : 0)
        : Number(String(value).split('.')[0]) * unit
      if (Math.abs(millis) >= 2 ** 63) context.differs('Flink may wrap so many seconds around')
      return millis >= -62_167_219_200_000 && millis <= 253_402_300_799_999
        ? formatEpochMillis(millis + 0)
        : null
    },
  )
}

function zoneOrNone(name: string): TimeZone | undefined {
  try {
    return timeZone(name)
  } catch (error) {
    if (error instanceof RowtailError) return undefined
    throw error
  }
}

export const times: readonly Declaration[] = [
  special(
    'CURRENT_TIMESTAMP|CURRENT_ROW_TIMESTAMP|NOW|PROCTIME(): TIMESTAMP_LTZ(3)',
    now(instant(3)),
  ),
  special('LOCALTIMESTAMP(): TIMESTAMP(3)', now(timestamp(3))),
  special('CURRENT_DATE(): DATE', now(DATE)),
  special('CURRENT_TIME|LOCALTIME(): TIME(0)', now({ kind: 'TIME', precision: 0, nullable: true })),
  prepared('TO_TIMESTAMP(STRING, STRING?): TIMESTAMP(3)', (context, [, pattern]) => {
    const read = clockReader(pattern, 'gives NULL', context)
    return (text: string, source?: string) =>
      ((clock) => (clock ? formatTimestamp(clock, 3) : null))(read(text, source))
  }),
  // Without a zone of its own, the text is in UTC, whatever the table's zone.
  prepared(
    'TO_TIMESTAMP_LTZ(STRING, STRING?, STRING?): TIMESTAMP_LTZ(3)',
    (context, [, pattern, zone]) => {
      const [read, zoneOf] = [clockReader(pattern, 'fails', context), compiled(zone, zoneOrNone)]
      return (text: string, source?: string, name = 'UTC') => {
        const clock = read(text, source)
        const moment = clock && zoneOf(name)?.toUtc(clock)
        return moment ? valueOfMoment(moment, instant(3)) : null
      }
    },
  ),
  special('TO_TIMESTAMP_LTZ(NUMBER, INT?): TIMESTAMP_LTZ(3)', countToInstant),
  prepared('TO_DATE(STRING, STRING?): DATE', (context, [, pattern]) => {
    const read = instantReader(pattern, context)
    return (text: string, source?: string) => {
      const days = source === undefined ? flinkDate(text) : read(text, source, UTC)?.days
      const meant = days ?? parseDate(text.slice(0, 10))
      if (source === undefined && /^\d{10}/.test(text))
        context.differs(`Flink fails on ${showText(text)}, a year that is too large`)
      if (days === undefined && (meant ?? source) !== undefined)
        context.differs(
          `Flink cannot read ${showText(text)}, and gives ${source === undefined ? 'NULL' : 'a date in the year 1705471'}`,
        )
      return meant === undefined ? null : formatDate(meant)
    }
  }),
  prepared('UNIX_TIMESTAMP(STRING?, STRING?): BIGINT', (context, [, pattern]) => {
    const [read, { zone }] = [instantReader(pattern, context), context]
    return (text?: string, source = USUAL) => {
      if (text === undefined) return BigInt(Math.floor(Date.now() / 1000))
      const moment =
        read(text, source, zone) ??
        ((clock) => clock && zone.toUtc(clock))(
          despiteFlink(text, `gives ${-(2n ** 63n)}`, context),
        )
      return moment ? toEpoch(moment, 3) / 1000n : null
    }
  }),
  prepared('FROM_UNIXTIME(BIGINT, STRING?): STRING', (context, [, pattern]) => {
    const write = instantWriter(pattern, context)
    return (seconds: bigint, source = USUAL) => {
      if (seconds > 8e12 || seconds < -8e12)
        throw invalidValue('seconds since 1970', String(seconds), 'which is out of range')
      return write(fromEpoch(seconds, 0), source, context.zone)
    }
  }),
  prepared('DATE_FORMAT(TIMESTAMP, STRING): STRING', (_, [, pattern]) => {
    const formatterOf = compiled(pattern, (source) => compileFormatter(source, 'time'))
    return (value: string, source: string) => formatterOf(source)(momentOf(value), 0)
  }),
  prepared('DATE_FORMAT(STRING, STRING): STRING', (context, [, pattern]) => {
    const [read, write] = [instantReader(undefined, context), instantWriter(pattern, context)]
    return (text: string, source: string) => {
      const moment = read(text, USUAL, UTC) ?? despiteFlink(text, 'gives NULL', context)
      return moment ? write(moment, source, UTC) : null
    }
  }),
  prepared('CONVERT_TZ(STRING, STRING, STRING): STRING', (context, [, ...zones]) => {
    const [read, write] = [instantReader(undefined, context), instantWriter(undefined, context)]
    const [from, to] = zones.map((zone) => compiled(zone, timeZone))
    return (text: string, first: string, second: string) => {
      for (const name of [first, second])
        if (/^(?:UTC)?[+-]/.test(name))
          context.differs(
            `Flink takes the zone '${name}' for UTC; write GMT${name.replace('UTC', '')}`,
          )
      const moment = read(text, USUAL, from!(first))
      return moment ? write(moment, USUAL, to!(second)) : null
    }
  }),
]
