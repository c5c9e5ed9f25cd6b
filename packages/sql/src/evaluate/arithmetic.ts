import { invalidValue, RowtailError, type SqlType, toFloat, type Value } from '@rowtail/core'
import {
  fitDecimal,
  fitInteger,
  formatShape,
  formatUnscaled,
  isInteger,
  isNumeric,
  isText,
  javaTrim,
  OUT_OF_RANGE,
  parseDecimal,
  scaleOf,
  showText,
  textToDecimal,
  toUnscaled,
  type TypeOfKind,
} from '@rowtail/core/internal'
import { type Declaration, special } from '../functions/declare.js'
import { convert } from './convert.js'
import { intervalArithmetic } from './intervals.js'
import {
  type Builder,
  commonType,
  type Context,
  decimal,
  digitsOf,
  DOUBLE,
  INT,
  isApproximate,
  mismatch,
  type Operand,
  strict,
} from './operand.js'

type Operator = '+' | '-' | '*' | '/' | '%'

/** The fewest significant digits in a quotient of long numbers that have no declared type. */
const QUOTIENT_DIGITS = 38

/** Text that stands for a number keeps every digit that it has. Its type is only a guess at its size. */
export function asNumber(operand: Operand, context?: Context): Operand {
  if (operand.type.kind === 'NULL') return { ...operand, type: INT }
  if (isNumeric(operand.type)) return operand
  if (!isText(operand.type)) throw mismatch(`${formatShape(operand.type)} is not a number`)
  context?.refuses('text is no number without a CAST')
  const parsed = strict(decimal(38, 9), [operand], (text: string) => {
    const parts = parseDecimal(javaTrim(text))
    if (!parts || Math.abs(parts.exponent) > 1000) throw invalidValue('a number', showText(text))
    return fitDecimal(parts, Infinity, Math.max(0, -parts.exponent))!
  })
  if (parsed.constant) parsed.evaluate(undefined as never)
  return parsed
}

function divisor<T extends bigint | number>(value: T): T {
  if (Number(value) === 0) throw new RowtailError('INVALID_VALUE', 'division by zero')
  return value
}

const APPLY: Readonly<Record<Operator, (a: never, b: never) => number | bigint>> = {
  '+': (a: number, b: number) => a + b,
  '-': (a: number, b: number) => a - b,
  '*': (a: number, b: number) => a * b,
  '/': (a: number, b: number) => a / b,
  '%': (a: number, b: number) => a % b,
}

/** Flink wraps an integer around when it overflows. Here that is an error. */
export function checkedInteger(value: bigint, type: SqlType): Value {
  const fitted = fitInteger(value, type)
  if (fitted === undefined) throw invalidValue(type, String(value), OUT_OF_RANGE)
  return fitted
}

/**
 * The type of a decimal result, by the rules that Flink shares with SQL Server. They give up places to stay
 * within 38 digits. A long number with no declared type has no such bound, so its result keeps them all.
 */
function decimalResult(operator: Operator, left: SqlType, right: SqlType): TypeOfKind<'DECIMAL'> {
  const [[p1, s1], [p2, s2]] = [digitsOf(left), digitsOf(right)]
  const scale =
    operator === '*' ? s1 + s2 : operator === '/' ? Math.max(6, s1 + p2 + 1) : Math.max(s1, s2)
  const sum = Math.max(p1 - s1, p2 - s2) + 1
  const whole = {
    '+': sum,
    '-': sum,
    '*': p1 - s1 + p2 - s2 + 1,
    '/': p1 - s1 + s2,
    '%': Math.min(p1 - s1, p2 - s2),
  }[operator]
  if (Math.max(p1, p2) > 38) {
    const places = operator === '/' ? s1 + s2 + QUOTIENT_DIGITS : scale
    return {
      kind: 'DECIMAL',
      precision: Math.max(39, whole + places),
      scale: places,
      nullable: true,
    }
  }
  const kept = whole + scale <= 38 ? scale : Math.max(38 - whole, Math.min(scale, 6))
  return {
    kind: 'DECIMAL',
    precision: Math.max(1, Math.min(38, whole + scale)),
    scale: kept,
    nullable: true,
  }
}

/** The same type, unless the result for these two numbers needs more places than it has. */
function withRoomFor(
  operator: Operator,
  left: string,
  right: string,
  type: TypeOfKind<'DECIMAL'>,
): TypeOfKind<'DECIMAL'> {
  const places = [left, right].map(scaleOf) as [number, number]
  const scale = operator === '*' ? places[0] + places[1] : Math.max(...places)
  return scale > type.scale ? { ...type, precision: Infinity, scale } : type
}

function computeDecimal(
  operator: Operator,
  left: string,
  right: string,
  type: TypeOfKind<'DECIMAL'>,
): string {
  const scale = Math.max(scaleOf(left), scaleOf(right))
  const [a, b] = [left, right].map(
    (text) => toUnscaled(text) * 10n ** BigInt(scale - scaleOf(text)),
  ) as [bigint, bigint]
  if (operator === '/')
    return type.precision > 38 ? longQuotient(a, b, scaleOf(left)) : quotient(a, b, type)
  const exact = APPLY[operator](a as never, (operator === '%' ? divisor(b) : b) as never)
  return textToDecimal(formatUnscaled(exact, operator === '*' ? 2 * scale : scale), type)
}

function quotient(a: bigint, b: bigint, type: TypeOfKind<'DECIMAL'>): string {
  // One digit more than is kept is all that rounding half up needs.
  const places = type.scale + 1
  return textToDecimal(formatUnscaled((a * 10n ** BigInt(places)) / divisor(b), places), type)
}

/** No type bounds its places, so it gets as many as its size calls for, and none that are only padding. */
function longQuotient(a: bigint, b: bigint, fewestPlaces: number): string {
  const leadingZeros = Math.max(0, `${b}`.length - `${a}`.length + 1)
  const scale = Math.max(fewestPlaces, QUOTIENT_DIGITS + leadingZeros)
  const padded = quotient(a, b, { kind: 'DECIMAL', precision: Infinity, scale, nullable: true })
  return padded.replace(/\.?0*$/, '')
}

function arithmetic(operator: Operator): Builder {
  return (given, context) => {
    const temporal = intervalArithmetic(operator, given, context)
    if (temporal) return temporal
    const args = given.map((arg) => asNumber(arg, context))
    const [left, right] = args.map(({ type }) => type) as [SqlType, SqlType]
    const apply = APPLY[operator]
    if (isApproximate(left) || isApproximate(right)) {
      // To Flink's planner a FLOAT is as wide as a DOUBLE, so the left one's type holds.
      const narrows = left.kind === 'FLOAT' && right.kind === 'DOUBLE'
      const single =
        [left, right].every((type) => type.kind === 'FLOAT' || isInteger(type)) ||
        (narrows && !args.every((arg) => arg.constant))
      if (operator === '%') context.refuses('a remainder needs exact numbers')
      const float: SqlType = { kind: 'FLOAT', nullable: true }
      const both = args.map((arg) => convert(arg, single ? float : DOUBLE, context))
      const exact = Math.fround as (value: number) => never
      if (single) return strict(float, both, (a, b) => toFloat(apply(exact(a), exact(b)) as number))
      const result = strict(DOUBLE, both, apply)
      return narrows ? convert(result, float, context) : result
    }
    if (isInteger(left) && isInteger(right)) {
      const type = operator === '%' ? { ...right, nullable: true } : commonType(left, right)!
      const divides = operator === '/' || operator === '%'
      return strict(type, args, (a: number, b: number) =>
        checkedInteger(
          apply(BigInt(a) as never, BigInt(divides ? divisor(b) : b) as never) as bigint,
          type,
        ),
      )
    }
    const type = decimalResult(operator, left, right)
    // Between whole numbers, a remainder has its divisor's type.
    if (operator === '%' && type.scale === 0)
      return convert(
        strict(type, args, (a: string, b: string) => {
          if (isInteger(right) && Math.abs(Number(a)) >= 2 ** 63)
            context.differs('Flink may cut a DECIMAL to a BIGINT before it takes the remainder')
          return computeDecimal(operator, `${a}`, `${b}`, type)
        }),
        { ...right, nullable: true },
        context,
      )
    const hasText = given.some((arg) => isText(arg.type))
    return strict(type, args, (a: string, b: string) => {
      const [x, y] = [`${a}`, `${b}`]
      // The type of a number that came from text is a guess, which must not cost it a place.
      const exceedsType = scaleOf(x) > digitsOf(left)[1] || scaleOf(y) > digitsOf(right)[1]
      const isGuessed = exceedsType || (hasText && operator !== '/')
      return computeDecimal(operator, x, y, isGuessed ? withRoomFor(operator, x, y, type) : type)
    })
  }
}

export const arithmetics: readonly Declaration[] = [
  ...(['+', '-', '*', '/', '%'] as const).map((operator) =>
    special(`${operator}(NUMBER, NUMBER): NUMBER`, arithmetic(operator)),
  ),
  special('MOD(NUMBER, NUMBER): NUMBER', arithmetic('%')),
]
