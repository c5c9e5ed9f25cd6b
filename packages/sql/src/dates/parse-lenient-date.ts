// Reading by a pattern of `SimpleDateFormat`: fields spill over, and text after the last is passed over.
import { carry, type Moment, type TimeZone, toEpochMillis } from '@rowtail/core/internal'
import { DAYS, type Field, isField, MONTHS, parsePattern, type Piece } from './date-pattern.js'
import { monthStart } from './moments.js'

type Fields = Record<string, number | undefined>

const isNumber = (piece: Piece | undefined): boolean =>
  piece !== undefined &&
  isField(piece) &&
  (/[ydDHhKkmsS]/.test(piece.letter) || (/[ML]/.test(piece.letter) && piece.width < 3))

/** Gives the length that it took, or 0. `abuts` holds a number to its width. */
function readField(field: Field, text: string, abuts: boolean, fields: Fields): number {
  const letter = field.letter === 'L' ? 'M' : field.letter
  const blank = /^[ \t]*/.exec(text)![0].length
  if (isNumber(field)) {
    const found = /^-?\d+/.exec(abuts ? text.slice(blank, field.width) : text.slice(blank))?.[0]
    if (found === undefined || (abuts && text.length < field.width)) return 0
    const start = new Date().getUTCFullYear() - 80
    // Two digits name a year in the century that began 80 years ago.
    const short = letter === 'y' && field.width < 3 && /^\d\d$/.test(found)
    fields[letter] = short ? start + ((Number(found) - (start % 100) + 100) % 100) : Number(found)
    if (letter === 'D') delete fields.d
    return blank + found.length
  }
  if (/[zZX]/.test(letter)) {
    const form =
      letter === 'X'
        ? ['^Z|^([+-])(\\d\\d)', '(\\d\\d)', ':(\\d\\d)']
            .filter((_, at) => at === 0 || at === field.width - 1)
            .join('')
        : '^(?:GMT)?([+-])(\\d\\d?)(?:(?<=GMT.*):|(?<!GMT.*))(\\d\\d)|^GMT|^UTC'
    const [found, sign, hours = 0, minutes = 0] = new RegExp(form).exec(text.slice(blank)) ?? []
    if (found === undefined || +hours > 23 || +minutes > 59) return 0
    fields.offset = (sign === '-' ? -60 : 60) * (+hours * 60 + +minutes)
    return blank + found.length
  }
  const names = letter === 'a' ? ['AM', 'PM'] : letter === 'M' ? MONTHS : DAYS
  const spellings = [...names, ...names.map((name) => name.slice(0, 3))]
  const index = spellings.findIndex((name) => text.toLowerCase().startsWith(name.toLowerCase()))
  fields[letter] = (index % names.length) + Number(letter === 'M')
  return spellings[index]?.length ?? 0
}

/** Of a clock reading that comes twice, this calendar takes the later. */
function instantOf(clock: Moment, zone: TimeZone): Moment {
  const next = { days: clock.days + 1, nanos: clock.nanos }
  const offset = toEpochMillis(zone.toLocal(next)) - toEpochMillis(next)
  const later = carry(clock.days, clock.nanos - offset * 1e6)
  return toEpochMillis(zone.toLocal(later)) === toEpochMillis(clock) ? later : zone.toUtc(clock)
}

/** The result is an instant. */
export function compileLenientParser(
  pattern: string,
): (text: string, zone: TimeZone) => Moment | undefined {
  const pieces = parsePattern(pattern, 'simple', 'yMLdDEaHhKkmsSzZX')
  return (text, zone) => {
    const fields: Fields = {}
    let at = 0
    for (const [index, piece] of pieces.entries()) {
      const rest = text.slice(at, at + 100)
      const length = isField(piece)
        ? readField(piece, rest, isNumber(pieces[index + 1]), fields)
        : text.startsWith(piece as string, at)
          ? piece.length
          : 0
      if (length === 0) return undefined
      at += length
    }
    const {
      y = 1970,
      M = 1,
      d,
      D,
      a = 0,
      H,
      k,
      h,
      K = h === 12 ? 0 : h,
      m = 0,
      s = 0,
      S = 0,
      offset,
    } = fields
    const hour = H ?? (k === 24 ? 0 : k) ?? a * 12 + (K ?? 0)
    const days =
      (d === undefined && D !== undefined ? monthStart(y, 1) + D : monthStart(y, M) + (d ?? 1)) - 1
    const millis = ((hour * 60 + m) * 60 + s - (offset ?? 0)) * 1000 + S
    if (Object.values(fields).some((value) => Math.abs(value!) >= 2 ** 31) || Math.abs(days) > 1e8)
      return undefined
    const clock = carry(
      days + Math.floor(millis / 86_400_000),
      (millis - Math.floor(millis / 86_400_000) * 86_400_000) * 1e6,
    )
    return offset === undefined && pieces.length > 0
      ? instantOf(clock, zone)
      : pieces.length > 0
        ? clock
        : undefined
  }
}
