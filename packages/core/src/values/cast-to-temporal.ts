import { isText, type SqlType } from '../types/sql-type.js'
import { carry, type Moment, truncateNanos } from './calendar.js'
import { formatDate, formatTime, formatTimestamp } from './format-temporal.js'
import { isInfinity, momentOf, parseDate, parseTime, parseTimestamp } from './parse-temporal.js'
import { javaTrim } from './text-to-number.js'
import type { TimeZone } from './time-zone.js'
import { invalidValue, showText } from './value-error.js'
import type { Cast } from './value.js'

/** Every cast between dates and times goes through the clock reading in the table's zone. */
export function castToTemporal(from: SqlType, to: SqlType, zone: TimeZone): Cast | undefined {
  if (`${from.kind} ${to.kind}` === 'DATE TIME' || `${from.kind} ${to.kind}` === 'TIME DATE') return
  // Between two instants the zone plays no part, and a repeated hour must not blur them.
  const instants = from.kind === 'TIMESTAMP_LTZ' && to.kind === 'TIMESTAMP_LTZ'
  const read = instants ? momentOf : clockReader(from, to, zone)
  if (!read) return undefined
  if (to.kind === 'DATE') return (value) => formatDate(read(value as string).days)
  if (to.kind !== 'TIME' && to.kind !== 'TIMESTAMP' && to.kind !== 'TIMESTAMP_LTZ') return undefined
  const { kind, precision } = to
  return (value) => {
    if (isInfinity(value) && !isText(from)) return value
    const { days, nanos } = read(value as string)
    const cut = { days, nanos: truncateNanos(nanos, precision) }
    if (kind === 'TIME') return formatTime(cut.nanos, precision)
    if (kind === 'TIMESTAMP') return formatTimestamp(cut, precision)
    return `${formatTimestamp(instants ? cut : zone.toUtc(cut), precision)}Z`
  }
}

function clockReader(
  from: SqlType,
  to: SqlType,
  zone: TimeZone,
): ((value: string) => Moment) | undefined {
  if (from.kind === 'DATE') return (value) => ({ days: parseDate(value)!, nanos: 0 })
  if (from.kind === 'TIME') return (value) => ({ days: 0, nanos: parseTime(value)! })
  if (from.kind === 'TIMESTAMP') return momentOf
  if (from.kind === 'TIMESTAMP_LTZ') return (value) => zone.toLocal(momentOf(value))
  if (!isText(from)) return undefined
  return (value) => {
    const text = javaTrim(value).replace(/(?<![\d.+])\d(?![\d])/g, '0$&')
    const nanos = to.kind === 'TIME' ? parseTime(text) : undefined
    if (nanos !== undefined) return carry(0, nanos)
    const written = parseTimestamp(text) ?? parseTimestamp(`${text} 00:00`)
    if (!written) throw invalidValue(to, showText(value))
    return written.zone === undefined ? written.local : zone.toLocal(written.utc)
  }
}
