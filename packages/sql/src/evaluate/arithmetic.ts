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
import { intervalArithmetic } from './intervals.js'
import {
  type Builder,
  checkCount,
  commonType,
  convert,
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

/** Text that stands for a number keeps every digit that it has. Its type is only a guess at its size. */
export function asNumber(operand: Operand): Operand {
  if (operand.type.kind === 'NULL') return { ...operand, type: INT }
  if (isNumeric(operand.type)) return operand
  if (!isText(operand.type)) throw mismatch(`${formatShape(operand.type)} is not a number`)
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
function checkedInteger(value: bigint, type: SqlType): Value {
  const fitted = fitInteger(value, type)
  if (fitted === undefined) throw invalidValue(type, String(value), OUT_OF_RANGE)
  return fitted
}

/** The type of a decimal result, by the rules that Flink shares with SQL Server. */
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
  const kept = whole + scale <= 38 ? scale : Math.max(38 - whole, Math.min(scale, 6))
  return {
    kind: 'DECIMAL',
    precision: Math.max(1, Math.min(38, whole + scale)),
    scale: kept,
    nullable: true,
  }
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
  // One digit more than is kept is all that rounding half up needs.
  const exact =
    operator === '/'
      ? formatUnscaled((a * 10n ** BigInt(type.scale + 1)) / divisor(b), type.scale + 1)
      : formatUnscaled(
          APPLY[operator](a as never, (operator === '%' ? divisor(b) : b) as never),
          operator === '*' ? 2 * scale : scale,
        )
  return textToDecimal(exact, type)
}

function arithmetic(operator: Operator): Builder {
  return (given, zone) => {
    checkCount(given, 2)
    const temporal = intervalArithmetic(operator, given, zone)
    if (temporal) return temporal
    const args = given.map(asNumber)
    const [left, right] = args.map(({ type }) => type) as [SqlType, SqlType]
    const apply = APPLY[operator]
    if (isApproximate(left) || isApproximate(right)) {
      const single = [left, right].every((type) => type.kind === 'FLOAT' || isInteger(type))
      const doubles = args.map((arg) => convert(arg, DOUBLE, zone))
      return single
        ? strict({ kind: 'FLOAT', nullable: true }, doubles, (a, b) =>
            toFloat(apply(a, b) as number),
          )
        : strict(DOUBLE, doubles, apply)
    }
    if (isInteger(left) && isInteger(right)) {
      const type = commonType(left, right)!
      const divides = operator === '/' || operator === '%'
      return strict(type, args, (a: number, b: number) =>
        checkedInteger(
          apply(BigInt(a) as never, BigInt(divides ? divisor(b) : b) as never) as bigint,
          type,
        ),
      )
    }
    const type = decimalResult(operator, left, right)
    return strict(type, args, (a: string, b: string) =>
      computeDecimal(operator, `${a}`, `${b}`, type),
    )
  }
}

/** A function of one number that gives the same type. */
function sameType(
  double: (value: number) => number,
  exact: (unscaled: bigint, scale: number) => bigint,
): Builder {
  return (given) => {
    checkCount(given, 1)
    const arg = given[0]!.type.kind.startsWith('INTERVAL') ? given[0]! : asNumber(given[0]!)
    const { type } = arg
    if (isApproximate(type)) return strict(type, [arg], double)
    if (type.kind !== 'DECIMAL')
      return strict(type, [arg], (value: number) => checkedInteger(exact(BigInt(value), 0), type))
    return strict(type, [arg], (text: string) =>
      formatUnscaled(exact(toUnscaled(text), scaleOf(text)), scaleOf(text)),
    )
  }
}

function toWhole(direction: 1 | -1): Builder {
  const build = sameType(direction < 0 ? Math.floor : Math.ceil, (unscaled, scale) => {
    const unit = 10n ** BigInt(scale)
    const rest = unscaled % unit
    return unscaled - rest + (Math.sign(Number(rest)) === direction ? BigInt(direction) * unit : 0n)
  })
  return (args, zone) => {
    const whole = build(args, zone)
    return whole.type.kind === 'DECIMAL'
      ? convert(whole, decimal(whole.type.precision, 0), zone)
      : whole
  }
}

const round: Builder = (given) => {
  checkCount(given, 1, 2)
  const [arg, digits] = given.map(asNumber) as [Operand, Operand?]
  if (digits && !digits.constant) throw mismatch('the number of digits must be a constant')
  const places = Math.max(-400, Math.min(400, Number(digits?.evaluate(undefined as never) ?? 0)))
  const rounded = (value: number | bigint | string): string => {
    const parts = parseDecimal(String(value))!
    const whole = fitDecimal({ ...parts, exponent: parts.exponent + places }, Infinity, 0)!
    return formatUnscaled(BigInt(whole), places)
  }
  const { type } = arg
  if (isApproximate(type))
    return strict(type, [arg], (value: number) =>
      Number.isFinite(value) ? Number(rounded(value)) : value,
    )
  if (type.kind !== 'DECIMAL')
    return strict(type, [arg], (value: number) =>
      checkedInteger(BigInt(rounded(value).split('.')[0]!), type),
    )
  const scale = Math.max(0, places)
  return places >= type.scale
    ? arg
    : strict(decimal(Math.min(38, type.precision - type.scale + scale + 1), scale), [arg], rounded)
}

export const arithmetics: Readonly<Record<string, Builder>> = {
  '+': arithmetic('+'),
  '-': arithmetic('-'),
  '*': arithmetic('*'),
  '/': arithmetic('/'),
  '%': arithmetic('%'),
  MOD: arithmetic('%'),
  NEGATE: sameType(
    (value) => -value,
    (value) => -value,
  ),
  ABS: sameType(Math.abs, (value) => (value < 0n ? -value : value)),
  FLOOR: toWhole(-1),
  CEIL: toWhole(1),
  CEILING: toWhole(1),
  ROUND: round,
  POWER: (args, zone) => (
    checkCount(args, 2),
    strict(
      DOUBLE,
      args.map((arg) => convert(arg, DOUBLE, zone)),
      Math.pow,
    )
  ),
}
