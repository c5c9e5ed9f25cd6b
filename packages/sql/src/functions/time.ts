import { invalidValue, type SqlType } from '@rowtail/core'
import {
  formatDate,
  formatEpochMillis,
  formatTimestamp,
  fromEpoch,
  fromEpochDays,
  isText,
  type Moment,
  momentOf,
  parseDate,
  parseTimestamp,
  STRING,
  toEpoch,
  toEpochDays,
  truncateNanos,
} from '@rowtail/core/internal'
import { addMillis, addMonths, momentOfValue, valueOfMoment } from '../evaluate/intervals.js'
import {
  BIGINT,
  type Builder,
  checkCount,
  convert,
  DATE,
  decimal,
  instant,
  INT,
  isTemporal,
  type Operand,
  strict,
  timestamp,
} from '../evaluate/operand.js'
import { MILLIS_PER_UNIT, MONTHS_PER_UNIT } from '../parse/parse-literal.js'
import { formatByPattern, parseByPattern } from './date-pattern.js'
import { signature } from './signature.js'

const USUAL = 'yyyy-MM-dd HH:mm:ss'
const CLOCK = timestamp(9)

const now =
  (type: SqlType): Builder =>
  (args, zone) => {
    checkCount(args, 0)
    return convert({ type: instant(3), evaluate: () => formatEpochMillis(Date.now()) }, type, zone)
  }

/** Flink falls back to the usual form when the text does not match the pattern. */
function parseClock(text: string, pattern?: string): Moment | undefined {
  const byPattern = pattern === undefined ? undefined : parseByPattern(text, pattern)
  const written = byPattern
    ? undefined
    : (parseTimestamp(text.trim()) ?? parseTimestamp(`${text.trim()} 00:00`))
  return byPattern ?? (written?.zone === undefined ? written?.local : undefined)
}

const toMillis = ({ days, nanos }: Moment): Moment => ({ days, nanos: truncateNanos(nanos, 3) })

const textToInstant = signature(
  [STRING, STRING],
  instant(3),
  (zone, text: string, pattern?: string) => {
    const clock = parseClock(text, pattern)
    return clock ? valueOfMoment(zone.toUtc(toMillis(clock)), instant(3)) : null
  },
  1,
)

const countToInstant = signature(
  [decimal(38, 3), INT],
  instant(3),
  (_, count: string, precision: number = 3) => {
    if (precision !== 0 && precision !== 3)
      throw invalidValue('a precision of 0 or 3', String(precision))
    const millis = Number(precision === 0 ? count.replace('.', '') : count.slice(0, -4))
    return millis >= -62_167_219_200_000 && millis <= 253_402_300_799_999
      ? formatEpochMillis(millis)
      : null
  },
  1,
)

function fieldOf({ days, nanos }: Moment, unit: string): number {
  const { year, month, day } = fromEpochDays(days)
  if (unit === 'WEEK') {
    const thursday = days - ((((days + 3) % 7) + 7) % 7) + 3
    return Math.floor((thursday - toEpochDays(fromEpochDays(thursday).year, 1, 1)) / 7) + 1
  }
  const inDay = (): number => Math.floor(nanos / 1e6 / MILLIS_PER_UNIT[unit]!) % 60
  return { YEAR: year, QUARTER: Math.ceil(month / 3), MONTH: month, DAY: day }[unit] ?? inDay()
}

const extract = (unit: string): Builder =>
  signature([CLOCK], BIGINT, (_, value: string) => BigInt(fieldOf(momentOf(value), unit)))

const floorTo: Builder = (args, zone) => {
  const [of, unit] = args as [Operand, Operand]
  const floored = strict(CLOCK, [convert(of, CLOCK, zone), unit], (value: string, name: string) => {
    const { days, nanos } = momentOf(value)
    const { year, month } = fromEpochDays(days)
    const months = MONTHS_PER_UNIT[name]
    if (months)
      return formatTimestamp(
        { days: toEpochDays(year, month - ((month - 1) % months), 1), nanos: 0 },
        9,
      )
    if (name === 'WEEK')
      return formatTimestamp({ days: days - ((((days + 4) % 7) + 7) % 7), nanos: 0 }, 9)
    return formatTimestamp({ days, nanos: nanos - (nanos % (MILLIS_PER_UNIT[name]! * 1e6)) }, 9)
  })
  return convert(floored, of.type, zone)
}

const timestampAdd: Builder = (args, zone) => {
  checkCount(args, 3)
  const [unit, count, given] = args as [Operand, Operand, Operand]
  const inDays =
    (MILLIS_PER_UNIT[unit.evaluate(undefined as never) as string] ?? Infinity) >= 86_400e3
  const of =
    isTemporal(given.type) && (given.type.kind !== 'DATE' || inDays)
      ? given
      : convert(given, timestamp(6), zone)
  return strict(
    of.type,
    [unit, convert(count, BIGINT, zone), of],
    (name: string, by: bigint, value: string) => {
      const moment = momentOfValue(value, of.type)
      const months = MONTHS_PER_UNIT[name]
      return valueOfMoment(
        months
          ? addMonths(moment, Number(by) * months)
          : addMillis(moment, by * BigInt(MILLIS_PER_UNIT[name]!)),
        of.type,
      )
    },
  )
}

const timestampDiff = signature(
  [STRING, CLOCK, CLOCK],
  INT,
  (_, unit: string, first: string, second: string) => {
    const [from, to] = [momentOf(first), momentOf(second)]
    const millis = toEpoch(to, 3) - toEpoch(from, 3)
    if (!MONTHS_PER_UNIT[unit]) return Number(millis / BigInt(MILLIS_PER_UNIT[unit]!))
    const [early, late] = millis < 0n ? [to, from] : [from, to]
    let months =
      (fieldOf(late, 'YEAR') - fieldOf(early, 'YEAR')) * 12 +
      fieldOf(late, 'MONTH') -
      fieldOf(early, 'MONTH')
    if (toEpoch(addMonths(early, months), 3) > toEpoch(late, 3)) months--
    return Math.trunc((millis < 0n ? -months : months) / MONTHS_PER_UNIT[unit]) + 0
  },
)

const unixTimestamp = signature(
  [STRING, STRING],
  BIGINT,
  (zone, text?: string, pattern?: string) => {
    if (text === undefined) return BigInt(Math.floor(Date.now() / 1000))
    const clock = parseClock(text, pattern)
    return clock ? toEpoch(zone.toUtc(clock), 0) : null
  },
  2,
)

export const times: Readonly<Record<string, Builder>> = {
  PROCTIME: now(instant(3)),
  NOW: now(instant(3)),
  CURRENT_TIMESTAMP: now(instant(3)),
  CURRENT_ROW_TIMESTAMP: now(instant(3)),
  LOCALTIMESTAMP: now(timestamp(3)),
  CURRENT_DATE: now(DATE),
  CURRENT_TIME: now({ kind: 'TIME', precision: 0, nullable: true }),
  LOCALTIME: now({ kind: 'TIME', precision: 0, nullable: true }),
  TO_TIMESTAMP: signature(
    [STRING, STRING],
    timestamp(3),
    (_, text: string, pattern?: string) => {
      const clock = parseClock(text, pattern)
      return clock ? formatTimestamp(toMillis(clock), 3) : null
    },
    1,
  ),
  TO_TIMESTAMP_LTZ: (args, zone) =>
    (args[0] && isText(args[0].type) ? textToInstant : countToInstant)(args, zone),
  TO_DATE: signature(
    [STRING, STRING],
    DATE,
    (_, text: string, pattern?: string) => {
      const days = parseClock(text, pattern)?.days ?? parseDate(text.slice(0, 10))
      return days === undefined ? null : formatDate(days)
    },
    1,
  ),
  FROM_UNIXTIME: signature(
    [BIGINT, STRING],
    STRING,
    (zone, seconds: bigint, pattern: string = USUAL) =>
      formatByPattern(zone.toLocal(fromEpoch(seconds, 0)), pattern),
    1,
  ),
  UNIX_TIMESTAMP: unixTimestamp,
  DATE_FORMAT: signature([CLOCK, STRING], STRING, (_, value: string, pattern: string) =>
    formatByPattern(momentOf(value), pattern),
  ),
  EXTRACT: signature([STRING, CLOCK], BIGINT, (_, unit: string, value: string) =>
    BigInt(fieldOf(momentOf(value), unit)),
  ),
  ...Object.fromEntries(
    ['YEAR', 'QUARTER', 'MONTH', 'WEEK', 'HOUR', 'MINUTE', 'SECOND'].map((unit) => [
      unit,
      extract(unit),
    ]),
  ),
  DAYOFMONTH: extract('DAY'),
  'FLOOR TO': floorTo,
  TIMESTAMPADD: timestampAdd,
  TIMESTAMPDIFF: timestampDiff,
}
