import { type SqlType, toFloat, type Value } from '@rowtail/core'
import {
  compareBytes,
  escapePattern,
  formatShape,
  isBinary,
  isInfinity,
  isInteger,
  isNumeric,
  isText,
  momentOf,
  parseTime,
  scaleOf,
  STRING,
  type TimeZone,
  toUnscaled,
} from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import { asNumber } from './arithmetic.js'
import {
  BIGINT,
  BOOLEAN,
  type Builder,
  checkCount,
  commonType,
  convert,
  DOUBLE,
  isApproximate,
  isTemporal,
  mismatch,
  type Operand,
  strict,
} from './operand.js'

/** Negative, zero or positive. NaN where the two have no order. */
type Order = (left: never, right: never) => number

const natural = (
  a: number | bigint | string | boolean,
  b: number | bigint | string | boolean,
): number => (a < b ? -1 : a > b ? 1 : Number.isNaN(a) || Number.isNaN(b) ? NaN : 0)

function compareDecimals(a: string, b: string): number {
  // Rounding keeps order, so two doubles that differ settle it.
  const rough = Number(a) - Number(b)
  if (rough !== 0 && Number.isFinite(rough)) return rough
  const shift = scaleOf(a) - scaleOf(b)
  return natural(
    toUnscaled(a) * 10n ** BigInt(Math.max(0, -shift)),
    toUnscaled(b) * 10n ** BigInt(Math.max(0, shift)),
  )
}

/** Brings two operands to types that can be compared. Text takes the type of the other side. */
function align(given: readonly Operand[], zone: TimeZone): readonly [readonly Operand[], Order] {
  const types = given.map(({ type }) => type)
  const other = types.find((type) => !isText(type) && type.kind !== 'NULL') ?? STRING
  const both = (type: SqlType): Operand[] => given.map((arg) => convert(arg, type, zone))
  // MySQL's tinyint(1) is a boolean that may hold any small number.
  if (types.some(isInteger) && types.some(({ kind }) => kind === 'BOOLEAN'))
    return [both(BIGINT), natural]
  if (
    isNumeric(other) &&
    types.every((type) => isNumeric(type) || isText(type) || type.kind === 'NULL')
  ) {
    const args = given.map(asNumber)
    // 3.14 should equal the FLOAT that prints as 3.14.
    if (other.kind === 'FLOAT' && args.every(({ type }) => type.kind !== 'DOUBLE')) {
      return [args, (a: number, b: number) => natural(toFloat(Number(a)), toFloat(Number(b)))]
    }
    if (args.some(({ type }) => isApproximate(type)))
      return [args.map((arg) => convert(arg, DOUBLE, zone)), natural]
    return [
      args,
      args.every(({ type }) => isInteger(type))
        ? natural
        : (a: string, b: string) => compareDecimals(`${a}`, `${b}`),
    ]
  }
  if (isBinary(other)) return types.some(isText) ? [both(STRING), natural] : [given, compareBytes]
  const precise = isTemporal(other) && 'precision' in other ? { ...other, precision: 9 } : other
  const type = types.some(isText) ? precise : commonType(types[0]!, types[1]!)
  if (!type)
    throw mismatch(`${formatShape(types[0]!)} cannot be compared with ${formatShape(types[1]!)}`)
  if (type.kind === 'TIME')
    return [both(type), (a: string, b: string) => parseTime(a)! - parseTime(b)!]
  if (type.kind.startsWith('TIMESTAMP')) return [both(type), compareTimestamps]
  const composite = /^(?:ROW|ARRAY|MAP|MULTISET)$/.test(type.kind)
  return [
    both(type),
    composite ? (a: Value, b: Value) => (stringify(a) === stringify(b) ? 0 : NaN) : natural,
  ]
}

const rank = (time: string): number => (isInfinity(time) ? (time[0] === '-' ? -1 : 1) : 0)

function compareTimestamps(a: string, b: string): number {
  if (a.length === b.length && a[0]! >= '0' && b[0]! >= '0') return natural(a, b)
  if (isInfinity(a) || isInfinity(b)) return rank(a) - rank(b)
  const [left, right] = [momentOf(a), momentOf(b)]
  return left.days - right.days || left.nanos - right.nanos
}

function comparison(holds: (order: number) => boolean): Builder {
  return (given, zone) => {
    const [args, order] = align(given, zone)
    return strict(BOOLEAN, args, (left, right) => holds(order(left, right)))
  }
}

const like: Builder = (args, zone) => {
  checkCount(args, 2, 3)
  let last = { pattern: '', escape: '\\', parts: likeParts('', '\\') }
  return strict(
    BOOLEAN,
    args.map((arg) => convert(arg, STRING, zone)),
    (text: string, pattern: string, escape: string = '\\') => {
      if (pattern !== last.pattern || escape !== last.escape)
        last = { pattern, escape, parts: likeParts(pattern, escape) }
      let at = 0
      return last.parts.every((part) => {
        part.lastIndex = at
        const found = part.test(text)
        at = part.lastIndex
        return found
      })
    },
  )
}

/** The stretches between the `%` signs. Each is looked for in turn, so no pattern can backtrack for long. */
function likeParts(pattern: string, escape: string): RegExp[] {
  const parts = ['']
  const characters = [...pattern]
  for (let i = 0; i < characters.length; i++) {
    const character = characters[i]!
    if (character === '%') parts.push('')
    else if (character === '_') parts[parts.length - 1] += '.'
    else
      parts[parts.length - 1] += escapePattern(
        character === escape ? (characters[++i] ?? character) : character,
      )
  }
  return parts.map(
    (part, i) => new RegExp(i === parts.length - 1 ? `${part}$` : part, i === 0 ? 'suy' : 'sug'),
  )
}

export const comparisons: Readonly<Record<string, Builder>> = {
  '=': comparison((order) => order === 0),
  '<>': comparison((order) => order !== 0),
  '<': comparison((order) => order < 0),
  '<=': comparison((order) => order <= 0),
  '>': comparison((order) => order > 0),
  '>=': comparison((order) => order >= 0),
  LIKE: like,
  'IS DISTINCT FROM': (args, zone) => {
    const differs = comparisons['<>']!(args, zone)
    const [left, right] = args as [Operand, Operand]
    return {
      type: BOOLEAN,
      evaluate: (input) =>
        differs.evaluate(input) ??
        (left.evaluate(input) !== null || right.evaluate(input) !== null),
    }
  },
  NULLIF: (args, zone) => {
    checkCount(args, 2)
    const same = comparisons['=']!(args, zone)
    return {
      type: args[0]!.type,
      evaluate: (input) => (same.evaluate(input) ? null : args[0]!.evaluate(input)),
    }
  },
}
