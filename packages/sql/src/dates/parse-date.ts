// Reading by a pattern of `java.time`, in its default, smart mode.
import { carry, daysInMonth, fromEpochDays, type Moment, toEpochDays } from '@rowtail/core/internal'
import { Untranslatable } from '../evaluate/operand.js'
import { DAYS, type Field, isField, MONTHS, parsePattern, type Piece } from './date-pattern.js'
import { clockNanos, dayOfYear, weekday } from './moments.js'

/** The values that were read, by their letters. */
type Fields = Record<string, number | undefined>

/** Gives the place after a piece, or -1. */
type Step = (text: string, at: number, fields: Fields) => number

const ZONE_NAME =
  '(?:[A-Z][A-Za-z_]+(?:/[A-Za-z_]+)+|(?:UTC|GMT|UT)?[+-]\\d\\d:\\d\\d|UTC|GMT|Z|[ECMP][SD]T|CES?T|JST|IST|BST)'

function offsetForm({ letter, width }: Field): string {
  const forms = [
    '\\d\\d(?:[0-5]\\d)?',
    '\\d\\d[0-5]\\d',
    '\\d\\d:[0-5]\\d',
    '\\d\\d[0-5]\\d(?:[0-5]\\d)?',
    '\\d\\d:[0-5]\\d(?::[0-5]\\d)?',
  ]
  if (letter === 'Z' && width === 4) throw new Untranslatable("reading by the date pattern 'ZZZZ'")
  const form = `[+-]${forms[letter === 'Z' && width < 4 ? 1 : width - 1]}`
  return letter === 'X' || (letter === 'Z' && width === 5) ? `Z|${form}` : form
}

/** The least and the most digits of a field that is a number. */
function digitsOf(piece: Piece | undefined): readonly [number, number] | undefined {
  if (!piece || !isField(piece)) return undefined
  const { letter, width } = piece
  if (/[yuY]/.test(letter)) return width === 2 ? [2, 2] : [width, 19]
  if (letter === 'D') return [width, width === 1 ? 19 : 3]
  if (letter === 'n') return [width, 19]
  if (letter === 'S') return [width, width]
  return /[MLdHhKkms]/.test(letter) && width < 3 ? [width, width === 1 ? 19 : 2] : undefined
}

function matching(
  source: string,
  letter?: string,
  valueOf?: (found: string) => number | undefined,
): Step {
  const pattern = new RegExp(source, 'y')
  return (text, at, fields) => {
    pattern.lastIndex = at
    const found = pattern.exec(text)?.[0]
    const value = found === undefined || !valueOf ? 0 : valueOf(found)
    if (
      found === undefined ||
      value === undefined ||
      (letter && (fields[letter] ?? value) !== value)
    )
      return -1
    if (letter) fields[letter] = value
    return at + found.length
  }
}

function fieldStep(field: Field, following: readonly Piece[]): Step {
  const { width } = field
  const letter = { L: 'M', n: 'S' }[field.letter] ?? field.letter
  const digits = digitsOf(field)
  if (digits) {
    // A number leaves enough digits for those of fixed width right after it.
    let kept = 0
    for (let at = 0, next; (next = digitsOf(following[at])) && next[0] === next[1]; at++)
      kept += next[0]
    const [least, most] = digits
    return matching(
      `\\d{${least},${most}}${least === most ? '' : `(?=\\d{${kept}})`}`,
      letter,
      (found) => {
        if (field.letter === 'S') return Number(found.padEnd(9, '0'))
        if (!/[yuY]/.test(letter)) return Number(found)
        return width === 2
          ? 2000 + Number(found)
          : width > 3 && found.length > width
            ? undefined
            : Number(found)
      },
    )
  }
  if (/[XxZ]/.test(letter)) return matching(offsetForm(field))
  if (/[Vz]/.test(letter)) return matching(ZONE_NAME)
  if (width === 5) throw new Untranslatable(`reading by the date pattern '${letter.repeat(5)}'`)
  const names =
    letter === 'a'
      ? ['AM', 'PM']
      : (letter === 'M' ? MONTHS : DAYS).map((name) => (width < 4 ? name.slice(0, 3) : name))
  return matching(names.join('|'), letter, (found) => names.indexOf(found) + Number(letter === 'M'))
}

function sequence(pieces: readonly Piece[]): Step {
  const steps = pieces.map((piece, index): Step => {
    if (typeof piece === 'string')
      return (text, at) => (text.startsWith(piece, at) ? at + piece.length : -1)
    if (isField(piece)) return fieldStep(piece, pieces.slice(index + 1))
    const section = sequence(piece)
    return (text, at, fields) => {
      const tried = { ...fields }
      const end = section(text, at, tried)
      return end < 0 ? at : (Object.assign(fields, tried), end)
    }
  })
  return (text, start, fields) =>
    steps.reduce((at, step) => (at < 0 ? at : step(text, at, fields)), start)
}

/** A field that the others do not settle has its least value, as in Flink: `hh` without `a` gives the hour 0. */
function resolve({ y, u = y, M, d, D, E, a, H, k, h, K, m, s, S }: Fields): Moment | undefined {
  const within = (value: number | undefined, least: number, most: number): boolean =>
    value === undefined || (value >= least && value <= most)
  const year = u ?? 1970
  const whole = u !== undefined && ((M !== undefined && d !== undefined) || D !== undefined)
  if (!(
    within(y, 1, 999_999_999) &&
    within(M, 1, 12) &&
    within(d, 1, 31) &&
    within(m, 0, 59) &&
    within(s, 0, 59) &&
    within(S, 0, 999_999_999)
  ))
    return undefined
  if (!(within(k, 0, 24) && within(h, 0, 12) && (a === undefined || within(K, 0, 11))))
    return undefined
  const last = daysInMonth(year, M ?? 1)
  if (!whole && (d ?? 1) > last) return undefined
  const days =
    whole && d === undefined
      ? toEpochDays(year, 1, D!)
      : toEpochDays(year, M ?? 1, Math.min(d ?? 1, last))
  if (
    whole &&
    (fromEpochDays(days).year !== year ||
      (D ?? dayOfYear(days)) !== dayOfYear(days) ||
      (E ?? weekday(days)) !== weekday(days))
  )
    return undefined
  const half = h === undefined ? K : h % 12
  const hour =
    H ?? (k === undefined ? (a === undefined || half === undefined ? 0 : a * 12 + half) : k % 24)
  const nanos = clockNanos(hour, m ?? 0, s ?? 0) + (S ?? 0)
  if (nanos > 86_400e9 || (H !== undefined && a !== undefined && Math.floor((H % 24) / 12) !== a))
    return undefined
  return whole ? carry(days, nanos) : { days, nanos: nanos % 86_400e9 }
}

/** The result is the clock reading. A zone in the text must fit the pattern, and is then dropped, as in Flink. */
export function compileParser(pattern: string): (text: string) => Moment | undefined {
  const step = sequence(parsePattern(pattern, 'time', 'yuYMLdDEaHhKkmsSnXxZVz'))
  return (text) => {
    const fields: Fields = {}
    return step(text, 0, fields) === text.length ? resolve(fields) : undefined
  }
}
