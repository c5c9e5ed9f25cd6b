import { RowtailError } from '@rowtail/core'
import { fromEpochDays, type Moment } from '@rowtail/core/internal'
import {
  DAYS,
  type Dialect,
  type Field,
  isField,
  MONTHS,
  parsePattern,
  type Piece,
} from './date-pattern.js'
import { dayOfYear, weekday, weekOf } from './moments.js'

/** Writes a clock reading. `offset` is in seconds east of UTC. */
export type DateFormatter = (clock: Moment, offset: number) => string

const LETTERS = { time: 'GuyYDMLdQqwWEeahKkHmsSAnNVvzOXxZ', simple: 'GyYMLwWDdFEuaHkKhmsSZX' }
const ZONED = /[VvzOXxZ]/

const padded = (value: number, width: number): string =>
  `${value < 0 ? '-' : ''}${String(Math.abs(value)).padStart(width, '0')}`

const needsZone = (piece: Piece): boolean => isField(piece) && ZONED.test(piece.letter)

export function compileFormatter(pattern: string, dialect: Dialect): DateFormatter {
  const pieces = parsePattern(pattern, dialect, LETTERS[dialect])
  if (dialect === 'time' && pieces.some(needsZone))
    throw new RowtailError(
      'INVALID_VALUE',
      `the date pattern '${pattern}' needs a zone, and Flink formats a timestamp without one`,
    )
  const write = (piece: Piece, clock: Moment, offset: number): string => {
    if (typeof piece === 'string') return piece
    if (isField(piece)) return fieldText(piece, dialect, clock, offset)
    return dialect === 'time' && piece.some(needsZone)
      ? ''
      : piece.map((inner) => write(inner, clock, offset)).join('')
  }
  return (clock, offset) => write(pieces, clock, offset)
}

function offsetText({ letter, width }: Field, offset: number): string {
  const minutes = Math.trunc(Math.abs(offset) / 60)
  const [hours, rest] = [
    `${offset < 0 ? '-' : '+'}${padded(Math.floor(minutes / 60), 2)}`,
    padded(minutes % 60, 2),
  ]
  if (letter === 'Z') return hours + rest
  return offset === 0 ? 'Z' : [hours, hours + rest, `${hours}:${rest}`][width - 1]!
}

function fieldText(
  field: Field,
  dialect: Dialect,
  { days, nanos }: Moment,
  offset: number,
): string {
  const { letter, width } = field
  const { year, month, day } = fromEpochDays(days)
  const modern = dialect === 'time'
  const seconds = Math.floor(nanos / 1e9)
  const [hour, quarter, fraction] = [Math.floor(seconds / 3600), Math.ceil(month / 3), nanos % 1e9]
  const named = (name: string, short = name.slice(0, 3)): string =>
    width < 4 ? short : modern && width === 5 ? name[0]! : name
  const yearText = (value: number): string =>
    width === 2
      ? padded(Math.abs(value) % 100, 2)
      : `${modern && width > 3 && value >= 10 ** width ? '+' : ''}${padded(value, width)}`
  // prettier-ignore
  switch (letter) {
    case 'G': return modern ? named(year > 0 ? 'Anno Domini' : 'Before Christ', year > 0 ? 'AD' : 'BC') : year > 0 ? 'AD' : 'BC'
    case 'y': return yearText(year > 0 ? year : 1 - year)
    case 'Y': return yearText(weekOf(days, 'us').year)
    case 'u': return modern ? yearText(year) : padded(weekday(days) || 7, width)
    case 'M': case 'L': return width < 3 ? padded(month, width) : named(MONTHS[month - 1]!)
    case 'Q': case 'q': return width < 3 || width === 5 ? padded(quarter, width % 5) : named(`${['1st', '2nd', '3rd', '4th'][quarter - 1]} quarter`, `Q${quarter}`)
    case 'e': return width < 3 ? padded(weekday(days) + 1, width) : named(DAYS[weekday(days)]!)
    case 'E': return named(DAYS[weekday(days)]!)
    case 'a': return hour < 12 ? 'AM' : 'PM'
    case 'S': return modern ? padded(fraction, 9).slice(0, width) : padded(Math.floor(fraction / 1e6), width)
    case 'Z': case 'X': return offsetText(field, offset)
  }
  // prettier-ignore
  const numbers: Record<string, number> = {
    d: day, D: dayOfYear(days), w: weekOf(days, 'us').week, W: Math.ceil((day + weekday(days - day + 1)) / 7), F: Math.ceil(day / 7),
    H: hour, k: hour || 24, K: hour % 12, h: hour % 12 || 12, m: Math.floor(seconds / 60) % 60, s: seconds % 60,
    A: Math.floor(nanos / 1e6), n: fraction, N: nanos,
  }
  return padded(numbers[letter]!, width)
}
