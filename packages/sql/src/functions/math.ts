import { toFloat } from '@rowtail/core'
import {
  fitDecimal,
  formatUnscaled,
  parseDecimal,
  scaleOf,
  textToDecimal,
  toUnscaled,
} from '@rowtail/core/internal'
import { asNumber, checkedInteger } from '../evaluate/arithmetic.js'
import { convert } from '../evaluate/convert.js'
import { isInterval } from '../evaluate/intervals.js'
import {
  type Builder,
  constantOf,
  decimal,
  DOUBLE,
  INT,
  isApproximate,
  type Operand,
  strict,
} from '../evaluate/operand.js'
import { type Declaration, plain, special } from './declare.js'

/** A function of one number that gives the same type. */
function sameType(
  double: (value: number) => number,
  exact: (unscaled: bigint, scale: number) => bigint,
): Builder {
  return ([given], context) => {
    const arg = isInterval(given!.type) ? given! : asNumber(given!, context)
    const { type } = arg
    if (isApproximate(type))
      return strict(
        type,
        [arg],
        type.kind === 'FLOAT' ? (value: number) => toFloat(double(Math.fround(value))) : double,
      )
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
  return (args, context) => {
    const whole = build(args, context)
    return whole.type.kind === 'DECIMAL'
      ? convert(whole, decimal(whole.type.precision, 0), context)
      : whole
  }
}

/** A number to some places, which may be fewer than none. A tie goes away from zero. */
export function toPlaces(
  value: number | bigint | string,
  wanted: number,
  truncates = false,
): string {
  const places = Math.max(-400, Math.min(400, wanted))
  const { negative, digits, exponent } = parseDecimal(String(value))!
  const kept = truncates ? digits.slice(0, Math.max(0, digits.length + exponent + places)) : digits
  const whole = fitDecimal(
    { negative, digits: kept, exponent: exponent + places + digits.length - kept.length },
    Infinity,
    0,
  )!
  return formatUnscaled(BigInt(whole), places)
}

function rounding(truncates: boolean): Builder {
  return ([given, digits = { type: INT, constant: true, evaluate: () => 0 }], context) => {
    const args = [asNumber(given!, context), digits]
    const { type } = args[0]!
    if (truncates && /^(?:TINY|SMALL)INT$/.test(type.kind))
      context.refuses(`it cannot truncate a ${type.kind}`)
    if (isApproximate(type))
      return strict(type, args, (value: number, places: number) => {
        const exact = type.kind === 'FLOAT' ? Math.fround(value) : value
        if (!Number.isFinite(value) || (truncates && Math.abs(value) >= 1e20))
          return (context.differs(`Flink fails on ${value}`), value)
        const result = Number(toPlaces(truncates ? toPlaces(exact, 18) : exact, places, truncates))
        return type.kind === 'FLOAT' ? toFloat(result) : result
      })
    if (type.kind !== 'DECIMAL')
      return strict(type, args, (value: number, places: number) =>
        checkedInteger(BigInt(toPlaces(value, Math.min(0, places), truncates)), type),
      )
    const fixed = constantOf(digits) as number | null | undefined
    const scale = Math.max(0, fixed ?? Infinity)
    // Only a long number with no declared type is wider than 38 digits.
    const precision = Math.min(
      Math.max(38, type.precision),
      type.precision - type.scale + scale + 1,
    )
    const result = fixed == null || fixed >= type.scale ? type : { ...type, precision, scale }
    // Text that stands for a number may have more digits than its type says.
    return strict(result, args, (value: string, places: number) =>
      places >= scaleOf(value) && result === type
        ? value
        : textToDecimal(
            toPlaces(value, places, truncates),
            scaleOf(value) > type.scale && places > type.scale
              ? { ...type, precision: Infinity, scale: places }
              : result,
          ),
    )
  }
}

/** Java's generator, so that a seed gives Flink's numbers. */
function generator(seed: number | undefined): (bits: number) => number {
  const [multiplier, start] = [0x5deece66dn, BigInt(seed ?? Math.floor(Math.random() * 2 ** 48))]
  let state = BigInt.asUintN(48, start ^ multiplier)
  return (bits) =>
    Number((state = BigInt.asUintN(48, state * multiplier + 11n)) >> BigInt(48 - bits))
}

/** A constant seed starts one sequence, and any other starts a new one for each row. */
function random(
  result: Operand['type'],
  bounded: boolean,
  draw: (next: (bits: number) => number, bound: number) => number | null,
): Builder {
  return (args) => {
    const seeded = args.length > Number(bounded)
    const shared =
      !seeded || args[0]!.constant
        ? generator(seeded ? (constantOf(args[0]) as number) : undefined)
        : undefined
    const { evaluate } = strict(result, args, (...values: number[]) =>
      draw(shared ?? generator(values[0]), values.at(-1)!),
    )
    return { type: result, evaluate }
  }
}

function randomInteger(next: (bits: number) => number, bound: number): number | null {
  if (bound <= 0 || bound >= 2 ** 31) return null
  if ((bound & (bound - 1)) === 0) return Math.floor(next(31) / (2 ** 31 / bound))
  for (;;) {
    const drawn = next(31)
    if (drawn - (drawn % bound) + bound <= 2 ** 31) return drawn % bound
  }
}

const { log } = Math
const unsigned = (radix: number) => (value: bigint) =>
  BigInt.asUintN(64, value).toString(radix).toUpperCase()

// prettier-ignore
const OF_DOUBLE: Readonly<Record<string, (value: number) => number>> = {
  SQRT: (x) => x ** 0.5, EXP: Math.exp, 'LN|LOG': log, LOG10: Math.log10, LOG2: (x) => log(x) / log(2),
  SIN: Math.sin, COS: Math.cos, TAN: Math.tan, COT: (x) => 1 / Math.tan(x), ASIN: Math.asin, ACOS: Math.acos, ATAN: Math.atan,
  SINH: Math.sinh, COSH: Math.cosh, TANH: Math.tanh, DEGREES: (x) => x * (180 / Math.PI), RADIANS: (x) => x * (Math.PI / 180),
}

const sign = sameType(
  Math.sign,
  (value, scale) => BigInt(Math.sign(Number(value))) * 10n ** BigInt(scale),
)

export const maths: readonly Declaration[] = [
  special(
    'NEGATE(NUMBER): NUMBER',
    sameType(
      (value) => -value,
      (value) => -value,
    ),
  ),
  special(
    'ABS(NUMBER): NUMBER',
    sameType(Math.abs, (value) => (value < 0n ? -value : value)),
  ),
  special('SIGN(NUMBER): NUMBER', (args, context) => {
    if (/^(?:TINY|SMALL)INT$/.test(args[0]!.type.kind))
      context.refuses(`it does not take a ${args[0]!.type.kind}`)
    return sign(args, context)
  }),
  special('FLOOR(NUMBER): NUMBER', toWhole(-1)),
  special('CEIL|CEILING(NUMBER): NUMBER', toWhole(1)),
  special('ROUND(NUMBER, INT?): NUMBER', rounding(false)),
  special('TRUNCATE(NUMBER, INT?): NUMBER', rounding(true)),
  ...Object.entries(OF_DOUBLE).map(([name, compute]) => plain(`${name}(DOUBLE): DOUBLE`, compute)),
  plain('LOG(DOUBLE, DOUBLE): DOUBLE', (base: number, x: number) => log(x) / log(base)),
  plain('POWER(DOUBLE, DOUBLE): DOUBLE', Math.pow),
  plain('ATAN2(DOUBLE, DOUBLE): DOUBLE', Math.atan2),
  special('PI(): DOUBLE', () => ({ type: DOUBLE, constant: true, evaluate: () => Math.PI })),
  special('E(): DOUBLE', () => ({ type: DOUBLE, constant: true, evaluate: () => Math.E })),
  plain('BIN(BIGINT): STRING', unsigned(2)),
  plain('HEX(BIGINT): STRING', unsigned(16)),
  special(
    'RAND(INT?): DOUBLE',
    random(DOUBLE, false, (next) => (next(26) * 2 ** 27 + next(27)) / 2 ** 53),
  ),
  special('RAND_INTEGER(INT, INT?): INT', random(INT, true, randomInteger)),
]
