import { type SqlType, toFloat, type Value } from '@rowtail/core'
import {
  asExactNumber,
  compareBytes,
  formatShape,
  identityOf,
  isBinary,
  isInfinity,
  isInteger,
  isNumeric,
  isText,
  momentOf,
  parseDate,
  parseTime,
  scaleOf,
  STRING,
  toUnscaled,
} from '@rowtail/core/internal'
import { type Declaration, special } from '../functions/declare.js'
import { asNumber } from './arithmetic.js'
import { convert, unify } from './convert.js'
import { decimalOf } from './decimal-of.js'
import { intervalArithmetic, isInterval } from './intervals.js'
import {
  BIGINT,
  BOOLEAN,
  type Builder,
  commonType,
  constantOf,
  type Context,
  DOUBLE,
  isApproximate,
  isTemporal,
  mismatch,
  type Operand,
  strict,
  timestamp,
  unlessNull,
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

/** The order of two undeclared values: as numbers if both are, or else as JavaScript has it. */
export function compareUntyped(a: Value, b: Value): number {
  const isLong = asExactNumber(a) !== undefined || asExactNumber(b) !== undefined
  const [left, right] = isLong ? [decimalOf(a), decimalOf(b)] : []
  if (left !== undefined && right !== undefined) return compareDecimals(left, right)
  return natural(a as number, b as number) || 0
}

const isComposite = ({ kind }: SqlType): boolean => /^(?:ROW|ARRAY|MAP|MULTISET)$/.test(kind)

function alignNumbers(
  given: readonly Operand[],
  context: Context,
): readonly [readonly Operand[], Order] {
  const kinds = given.map(({ type }) => type.kind)
  const args = given.map((arg) => {
    if (!isApproximate(arg.type) || !kinds.includes('DECIMAL')) return asNumber(arg)
    const evaluate = (input: never): Value => {
      const value = arg.evaluate(input)
      if (Number.isNaN(value) || Object.is(value, -0))
        context.differs('beside a DECIMAL, Flink puts NaN above every number, and -0 below 0')
      return value
    }
    return { ...arg, evaluate }
  })
  if (kinds.includes('FLOAT') && !kinds.includes('DOUBLE')) {
    // 3.14 should equal the FLOAT that prints as 3.14.
    const order = (a: number, b: number): number => natural(toFloat(Number(a)), toFloat(Number(b)))
    const widened = (value: number | string): number =>
      typeof value === 'string' ? Number(value) : Math.fround(value)
    if (!kinds.includes('DECIMAL')) return [args, order]
    return [
      args,
      (a: number, b: number) => {
        if (order(a, b) === 0 && widened(a) !== widened(b))
          context.differs(`Flink widens the FLOAT, so that ${a} and ${b} are not equal`)
        return order(a, b)
      },
    ]
  }
  if (args.some(({ type }) => isApproximate(type)))
    return [args.map((arg) => convert(arg, DOUBLE, context)), natural]
  if (args.every(({ type }) => isInteger(type))) return [args, natural]
  const order = (a: string, b: string): number => compareDecimals(`${a}`, `${b}`)
  if (!given.some(({ type }) => isText(type)) || !given.some(({ type }) => isInteger(type)))
    return [args, order]
  return [
    args,
    (a: string, b: string) => (
      /\.\d*[1-9]/.test(`${a} ${b}`) &&
        context.differs('Flink drops the fraction of text that it compares with an integer'),
      order(a, b)
    ),
  ]
}

/** Brings two operands to types that can be compared. Text takes the type of the other side. */
export function align(
  given: readonly Operand[],
  context: Context,
): readonly [readonly Operand[], Order] {
  const types = given.map(({ type }) => type)
  const other = types.find((type) => !isText(type) && type.kind !== 'NULL') ?? STRING
  const both = (type: SqlType): Operand[] => given.map((arg) => convert(arg, type, context))
  const clash = `${formatShape(types[0]!)} cannot be compared with ${formatShape(types[1]!)}`
  const withText = types.some(isText)
  // MySQL's tinyint(1) is a boolean that may hold any small number.
  if (types.some(isInteger) && types.some(({ kind }) => kind === 'BOOLEAN'))
    return (context.refuses(clash), [both(BIGINT), natural])
  if (
    isNumeric(other) &&
    types.every((type) => isNumeric(type) || isText(type) || type.kind === 'NULL')
  )
    return alignNumbers(given, context)
  if (isBinary(other) && withText) {
    context.refuses(clash)
    return [both(STRING), natural]
  }
  if (isBinary(other)) {
    if (!types.every((type) => isBinary(type) || type.kind === 'NULL')) throw mismatch(clash)
    return [given, compareBytes]
  }
  if (other.kind === 'BOOLEAN' && withText)
    return [
      both(other),
      (a: boolean, b: boolean) => (
        context.differs("Flink compares a BOOLEAN with text as 'TRUE' or 'FALSE'"),
        natural(a, b)
      ),
    ]
  if (types.every(isComposite)) {
    const args = unify(given, context)
    const { type } = args[0]!
    const order = (a: Value, b: Value): number => {
      const identity = identityOf(a, type)
      if (identity !== identityOf(b, type)) return NaN
      if (/[[,:]null[\],}]/.test(identity))
        context.differs('Flink may take two collections with NULL in them for different')
      return 0
    }
    return [args, order]
  }
  const precise = isTemporal(other) && 'precision' in other ? { ...other, precision: 9 } : other
  const digits = Math.max(
    ...given.map(
      (arg) =>
        (isText(arg.type) && /\.(\d*[1-9])/.exec(`${constantOf(arg) as string}`)?.[1]!.length) || 0,
    ),
  )
  if (isTemporal(other) && 'precision' in other && digits > other.precision)
    context.differs(`Flink cuts the text to a ${formatShape(other)} before it compares`)
  // Flink compares an instant with a timestamp by the clock, so the hour that comes twice is one.
  const byClock =
    types.every(({ kind }) => kind.startsWith('TIMESTAMP')) && types[0]!.kind !== types[1]!.kind
  const type = withText ? precise : byClock ? timestamp(9) : commonType(types[0]!, types[1]!)
  if (!type) throw mismatch(clash)
  if (types.every(isTemporal) && types.filter(({ kind }) => kind === 'DATE').length === 1)
    context.refuses(clash)
  if (type.kind === 'DATE') return [both(type), compareDates]
  if (type.kind === 'TIME')
    return [both(type), (a: string, b: string) => parseTime(a)! - parseTime(b)!]
  return [
    isText(type) ? given : both(type),
    type.kind.startsWith('TIMESTAMP') ? compareTimestamps : natural,
  ]
}

const rank = (time: string): number => (isInfinity(time) ? (time[0] === '-' ? -1 : 1) : 0)

function compareDates(a: string, b: string): number {
  if (a.length === 10 && b.length === 10) return natural(a, b)
  return isInfinity(a) || isInfinity(b) ? rank(a) - rank(b) : parseDate(a)! - parseDate(b)!
}

function compareTimestamps(a: string, b: string): number {
  if (a.length === b.length && a[0]! >= '0' && b[0]! >= '0') return natural(a, b)
  if (isInfinity(a) || isInfinity(b)) return rank(a) - rank(b)
  const [left, right] = [momentOf(a), momentOf(b)]
  return left.days - right.days || left.nanos - right.nanos
}

function comparison(holds: (order: number) => boolean, isEquality = false): Builder {
  return (given, context) => {
    const types = given.map(({ type }) => type)
    if (!isEquality && types.some(isComposite))
      throw mismatch(`${formatShape(types.find(isComposite)!)} has no order`)
    if (isEquality && types.some(isText) && types.some(isNumeric))
      context.refuses('text cannot equal a number without a CAST')
    const [args, order] = align(given, context)
    if (!types.every(isApproximate))
      return strict(BOOLEAN, args, (left, right) => holds(order(left, right)))
    return strict(BOOLEAN, args, (left, right) => {
      if (Number.isNaN(left) || Number.isNaN(right))
        context.differs('Flink may take NaN as equal to itself, or as ordered')
      return holds(order(left, right))
    })
  }
}

const equals = comparison((order) => order === 0, true)
const differs = comparison((order) => order !== 0, true)

function extreme(sign: 1 | -1): Builder {
  return (given, context) => {
    const args = unify(given, context)
    const [, order] = align([args[0]!, args[0]!], context)
    // In this order NaN is the greatest, and 0 is above -0.
    const rank = (value: Value): number => (Number.isNaN(value) ? 2 : Number(Object.is(value, 0)))
    const beats = (value: never, best: never): boolean =>
      (order(value, best) || rank(value) - rank(best)) * sign > 0
    const result = strict(args[0]!.type, args, (...values) =>
      values.reduce((best, value) => (beats(value, best) ? value : best)),
    )
    const casts =
      given.some(({ type }) => formatShape(type) !== formatShape(result.type)) &&
      given.some(({ type }) => isNumeric(type) || isTemporal(type))
    return casts
      ? unlessNull(
          result,
          'Flink may fail on a NULL that it must cast for GREATEST or LEAST',
          context,
        )
      : result
  }
}

/** Each period is two times, or a time and an interval. */
const overlaps: Builder = (given, context) => {
  const ends = given.map((arg, at) => {
    if (!isInterval(arg.type)) return arg
    if (at % 2 === 0) throw mismatch('a period starts with a time, not an interval')
    return intervalArithmetic('+', [given[at - 1]!, arg], context)!
  })
  const args = unify(ends, context)
  const [, order] = align([args[0]!, args[0]!], context)
  const result = strict(BOOLEAN, args, (a, b, c, d) => {
    const [[start, end], [from, to]] = [[a, b].sort(order), [c, d].sort(order)] as [
      never[],
      never[],
    ]
    return order(end!, from!) >= 0 && order(to!, start!) >= 0
  })
  return unlessNull(
    result,
    'with a NULL among the ends, Flink may give FALSE for OVERLAPS',
    context,
  )
}

export const comparisons: readonly Declaration[] = [
  special('=(T, T): BOOLEAN', equals),
  special('<>(T, T): BOOLEAN', differs),
  special(
    '<(T, T): BOOLEAN',
    comparison((order) => order < 0),
  ),
  special(
    '<=(T, T): BOOLEAN',
    comparison((order) => order <= 0),
  ),
  special(
    '>(T, T): BOOLEAN',
    comparison((order) => order > 0),
  ),
  special(
    '>=(T, T): BOOLEAN',
    comparison((order) => order >= 0),
  ),
  special('IS DISTINCT FROM(T, T): BOOLEAN', (args, context) => {
    const { evaluate } = differs(args, context)
    return {
      type: BOOLEAN,
      evaluate: (input) => evaluate(input) ?? args.some((arg) => arg.evaluate(input) !== null),
    }
  }),
  special('OVERLAPS(T, T, T, T): BOOLEAN', overlaps),
  special('NULLIF(T, T): T', (args, context) => {
    const same = equals(args, context)
    return {
      type: { ...args[0]!.type, nullable: true },
      evaluate: (input) => (same.evaluate(input) ? null : args[0]!.evaluate(input)),
    }
  }),
  special('GREATEST(T, T, T...): T', extreme(1)),
  special('LEAST(T, T, T...): T', extreme(-1)),
]
