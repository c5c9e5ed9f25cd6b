import type { Notify } from '../codec/notice.js'
import type { RowtailError } from '../errors.js'
import type { SqlType, TypeOfKind } from '../types/sql-type.js'
import { NANOS_PER_DAY, truncateNanos } from './calendar.js'
import { formatDate, formatTime, formatTimestamp } from './format-temporal.js'
import { parseDate, parseTime, parseTimestamp, type WrittenTimestamp } from './parse-temporal.js'
import { javaTrim } from './text-to-number.js'
import { beyondType, invalidValue, showText } from './value-error.js'

/** Which of Flink's parsers would read the text: JSON's two timestamp standards, or CSV's. */
export type TextDialect = 'SQL' | 'ISO-8601' | 'CSV'

const REFUSES = 'fails on it'

/** Debezium's `isostring` mode ends even a date or a time in `Z`. */
function withoutZ(text: string, dialect: TextDialect, notify: Notify | undefined): string {
  if (dialect === 'CSV' || !text.endsWith('Z')) return text
  notify?.('TIME_FORM', `${showText(text)} ends in Z`, REFUSES)
  return text.slice(0, -1)
}

export function textToDate(
  text: string,
  type: SqlType,
  dialect: TextDialect,
  notify?: Notify,
): string {
  const padded =
    dialect === 'CSV' ? text.replace(/-(\d)(?!\d)/g, '-0$1') : withoutZ(text, dialect, notify)
  const days = parseDate(padded)
  if (days === undefined) throw notTemporal(text, type, '2024-03-01')
  return formatDate(days)
}

export function textToTime(
  text: string,
  type: TypeOfKind<'TIME'>,
  dialect: TextDialect,
  notify?: Notify,
): string {
  const nanos = parseTime(withoutZ(text, dialect, notify))
  if (nanos === undefined || (dialect === 'CSV' && nanos === NANOS_PER_DAY)) {
    throw notTemporal(text, type, '12:30:00')
  }
  if (dialect === 'CSV') return formatTime(truncateNanos(nanos, type.precision), type.precision)
  if (text.length === 5) notify?.('TIME_FORM', `${showText(text)} has no seconds`, REFUSES)
  if (nanos % 1e9 !== 0) {
    notify?.('PRECISION_KEPT', `${showText(text)} has a fraction of a second`, 'drops it')
  }
  return formatTime(nanos % NANOS_PER_DAY, type.precision)
}

export function textToTimestamp(
  text: string,
  type: TypeOfKind<'TIMESTAMP' | 'TIMESTAMP_LTZ'>,
  dialect: TextDialect,
  notify?: Notify,
): string {
  const instant = type.kind === 'TIMESTAMP_LTZ'
  // GoldenGate puts a colon between the date and the time.
  const colon = text[10] === ':'
  const spaced = colon ? `${text.slice(0, 10)} ${text.slice(11)}` : text
  const written = parseTimestamp(dialect === 'CSV' ? javaTrim(spaced) : spaced)
  if (!written) {
    const example = `2024-03-01${dialect === 'ISO-8601' ? 'T' : ' '}12:30:00${instant ? 'Z' : ''}`
    throw notTemporal(text, type, example)
  }
  if (instant && written.zone === undefined) {
    throw invalidValue(type, showText(text), 'which has no time zone', {
      hint: 'Declare the column as TIMESTAMP.',
    })
  }
  if (colon) notify?.('TIME_FORM', `${showText(text)} has a colon after its date`, REFUSES)
  if (notify) noteForm(text, written, instant, dialect, notify)
  return formatTimestamp(written.utc, type.precision) + (instant ? 'Z' : '')
}

function noteForm(
  text: string,
  { separator, hasSeconds, zone, local }: WrittenTimestamp,
  instant: boolean,
  dialect: TextDialect,
  notify: Notify,
): void {
  const shown = showText(text)
  const iso = dialect === 'ISO-8601'
  if (zone !== undefined && !(instant && zone === 'Z' && !text.includes(' Z'))) {
    notify('TIMESTAMP_ZONE', `${shown} has a time zone, and was converted to UTC`, REFUSES)
  } else if (iso === (separator === ' ')) {
    const other = iso ? 'SQL' : 'ISO-8601'
    const unless = dialect === 'CSV' ? '' : ` unless 'timestamp-format.standard' is '${other}'`
    notify('TIME_FORM', `${shown} is in ${other} form`, REFUSES + unless)
  } else if (
    iso
      ? instant
        ? separator === 't'
        : local.nanos === 0 && /t24/i.test(text)
      : !hasSeconds || separator !== ' '
  ) {
    notify('TIME_FORM', `${shown} is not in the usual form`, REFUSES)
  }
}

function notTemporal(text: string, type: SqlType, example: string): RowtailError {
  const found = showText(text)
  if (/^-?\d+(?:\.\d+)?$/.test(text)) {
    const hint = 'The unit of an epoch number cannot be known: declare the column as BIGINT.'
    return invalidValue(type, found, undefined, { hint })
  }
  if (/^-?infinity$/.test(text)) return beyondType(type, found)
  if (text.startsWith('0000-00-00')) return invalidValue(type, found, 'a MySQL zero date')
  const shapeOf = (value: string): string =>
    value.slice(0, 19).replace(/\d/g, '0').replace('T', ' ')
  if (shapeOf(text) === shapeOf(example)) return invalidValue(type, found, 'which does not exist')
  return invalidValue(type, found, `which is not shaped like ${example}`)
}
