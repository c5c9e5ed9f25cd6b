import { RowtailError, type SqlType } from '@rowtail/core'
import {
  compileCast,
  fitDecimal,
  parseDecimal,
  STRING,
  timeZone,
  type TokenStream,
} from '@rowtail/core/internal'
import type { Expression } from '../syntax.js'

const nullable = false

export const MILLIS_PER_UNIT: Readonly<Record<string, number>> = {
  WEEK: 604_800e3,
  DAY: 86_400e3,
  HOUR: 3600e3,
  MINUTE: 60e3,
  SECOND: 1e3,
  MILLISECOND: 1,
}
export const MONTHS_PER_UNIT: Readonly<Record<string, number>> = { YEAR: 12, QUARTER: 3, MONTH: 1 }

export function textLiteral(value: string, at: number): Expression {
  return { kind: 'literal', at, value, type: { ...STRING, nullable } }
}

/** Reads a literal, if one comes next. */
export function readLiteral(tokens: TokenStream): Expression | undefined {
  const { kind, text, start: at } = tokens.current
  if (kind === 'string') {
    let whole = tokens.next().text
    // Text may go on in quotes on the next line.
    while (
      tokens.current.kind === 'string' &&
      tokens.sql.slice(tokens.consumedTo, tokens.current.start).includes('\n')
    )
      whole += tokens.next().text
    return textLiteral(whole, at)
  }
  if (kind === 'number') return numberLiteral(tokens, '')
  if (tokens.at('-') && tokens.peek().kind === 'number')
    return numberLiteral(tokens, tokens.next().text)
  if (kind !== 'word') return undefined
  const word = text.toUpperCase()
  if (tokens.accept('NULL'))
    return { kind: 'literal', at, value: null, type: { kind: 'NULL', nullable: true } }
  if (tokens.accept('TRUE') || tokens.accept('FALSE'))
    return { kind: 'literal', at, value: word === 'TRUE', type: { kind: 'BOOLEAN', nullable } }
  if (!/^(?:DATE|TIME|TIMESTAMP|INTERVAL|X)$/.test(word) || tokens.peek().kind !== 'string')
    return undefined

  tokens.next()
  const written = tokens.next().text
  if (word === 'INTERVAL') return intervalLiteral(tokens, written, at)
  if (word === 'X') {
    if (!/^(?:[\da-f]{2})*$/i.test(written))
      throw tokens.error('expected pairs of hex digits', undefined, at)
    const value = Uint8Array.from(written.match(/../g) ?? [], (pair) => parseInt(pair, 16))
    return {
      kind: 'literal',
      at,
      value,
      type: { kind: 'VARBINARY', length: Math.max(1, value.length), nullable },
    }
  }
  const precision = Math.min(9, /\.(\d*)/.exec(written)?.[1]!.length ?? 0)
  const type: SqlType =
    word === 'DATE'
      ? { kind: word, nullable }
      : { kind: word as 'TIME' | 'TIMESTAMP', precision, nullable }
  try {
    return { kind: 'literal', at, value: compileCast(STRING, type, timeZone())(written), type }
  } catch (error) {
    throw error instanceof RowtailError ? tokens.error(error.reason, undefined, at) : error
  }
}

function numberLiteral(tokens: TokenStream, sign: string): Expression {
  const { text, start: at } = tokens.next()
  if (/e/i.test(text))
    return { kind: 'literal', at, value: Number(sign + text), type: { kind: 'DOUBLE', nullable } }
  const parts = parseDecimal(sign + text)!
  const scale = -parts.exponent || 0
  const precision = Math.max(
    1,
    parts.digits.length,
    scale + Number(text.startsWith('0') && scale !== 38),
  )
  if (precision > 1000) throw tokens.error('this number has too many digits', undefined, at)
  if (!text.includes('.')) {
    const value = BigInt(sign + text)
    if (BigInt.asIntN(32, value) === value)
      return { kind: 'literal', at, value: Number(value), type: { kind: 'INT', nullable } }
    if (BigInt.asIntN(64, value) === value)
      return { kind: 'literal', at, value, type: { kind: 'BIGINT', nullable } }
  }
  return {
    kind: 'literal',
    at,
    value: fitDecimal(parts, precision, scale)!,
    type: { kind: 'DECIMAL', precision, scale, nullable },
  }
}

const OTHER_UNITS =
  /^(?:MILLENNIUM|CENTURY|DECADE|ISOYEAR|DOY|DOW|ISODOW|EPOCH|MICROSECOND|NANOSECOND)$/

/** Reads `SECOND`, `DAYS` or `DAY(3)`. Outside an interval, it may be a field such as `DOY`. */
export function readUnit(tokens: TokenStream, inInterval = false): string {
  const word = tokens.current.text.toUpperCase().replace(/^SQL_TSI_|S$/g, '')
  const unit = { DAYOFWEEK: 'DOW', DAYOFYEAR: 'DOY' }[word] ?? word
  const known =
    (MILLIS_PER_UNIT[unit] ?? MONTHS_PER_UNIT[unit]) || (!inInterval && OTHER_UNITS.test(unit))
  if (tokens.current.kind !== 'word' || !known)
    throw tokens.unexpected('a unit such as SECOND, MINUTE, HOUR, DAY, MONTH or YEAR')
  tokens.next()
  if (tokens.accept('(')) while (!tokens.accept(')') && tokens.next().kind !== 'end');
  return unit
}

function intervalLiteral(tokens: TokenStream, written: string, at: number): Expression {
  const precision = tokens.peek().text === '(' ? undefined : 2
  const first = readUnit(tokens, true)
  const inMonths = first in MONTHS_PER_UNIT
  const all = inMonths ? ['YEAR', 'MONTH'] : ['DAY', 'HOUR', 'MINUTE', 'SECOND']
  // Any other TO belongs to a FLOOR around the interval.
  const ranges = all
    .slice(all.indexOf(first) + 1 || all.length)
    .some((unit) => tokens.at('TO', unit) || tokens.at('TO', `${unit}S`))
  const last = ranges && tokens.accept('TO') ? readUnit(tokens, true) : first
  const units = first === last ? [first] : all.slice(all.indexOf(first), all.indexOf(last) + 1)
  const [, sign, body = ''] = /^\s*([+-]?)(\d[\d :.-]{0,30}?)\s*$/.exec(written) ?? []
  const counts = body.split(/[ :-]/)
  const valid =
    counts.length === units.length &&
    counts.every((count, i) => (units[i] === 'SECOND' ? /^\d+(?:\.\d+)?$/ : /^\d+$/).test(count))
  if (!valid)
    throw tokens.error(`'${written}' is not an interval of ${units.join(', ')}`, undefined, at)
  if (precision && +counts[0]! >= 10 ** precision && all.includes(first))
    tokens.refusals.push({
      at,
      reason: `an interval's ${first} has two digits by default`,
      fix: `Write ${first}(${String(Math.trunc(+counts[0]!)).length}), or use a larger unit.`,
    })
  const size = counts.reduce(
    (sum, count, i) =>
      sum + Math.round(+count * (inMonths ? MONTHS_PER_UNIT : MILLIS_PER_UNIT)[units[i]!]!),
    0,
  )
  const value = sign === '-' ? 0 - size : size
  const literal: Expression = inMonths
    ? { kind: 'literal', at, value, type: { kind: 'INTERVAL_YEAR_MONTH', nullable } }
    : { kind: 'literal', at, value: BigInt(value), type: { kind: 'INTERVAL_DAY_TIME', nullable } }
  return first === 'WEEK' ? { kind: 'call', at, name: 'INTERVAL WEEK', args: [literal] } : literal
}
