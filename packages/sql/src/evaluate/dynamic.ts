import { type Row, RowtailError, type SqlType, type Value } from '@rowtail/core'
import {
  exactNumber,
  formatShape,
  lazy,
  toTypedValue,
  typeOfValue,
  VARIANT,
} from '@rowtail/core/internal'
import { decimalOf } from './decimal-of.js'
import { type Operand, Untranslatable } from './operand.js'

/** A result with its DECIMALs as untyped numbers, since they would otherwise pass for text. */
function withExactNumbers(value: Value, type: SqlType): Value {
  if (value === null) return null
  switch (type.kind) {
    case 'DECIMAL':
      return exactNumber(value as string)
    case 'ARRAY':
      return (value as Value[]).map((item) => withExactNumbers(item, type.element))
    case 'MAP': {
      const entries = [...(value as Map<Value, Value>)]
      return new Map(entries.map(([key, item]) => [key, withExactNumbers(item, type.value)]))
    }
    case 'ROW':
      return Object.fromEntries(
        type.fields.map(({ name, type: fieldType }) => [
          name,
          withExactNumbers((value as Row)[name] ?? null, fieldType),
        ]),
      )
    default:
      return value
  }
}

/** Whether a DOUBLE would change this exact number. */
function isTooLongForDouble(value: Value, { kind }: SqlType): boolean {
  if (kind === 'BIGINT') return value !== null && !Number.isSafeInteger(Number(value))
  if (kind !== 'DECIMAL' || value === null) return false
  const digits = `${value as string}`
  return (
    decimalOf(Number(digits)) !== (digits.includes('.') ? digits.replace(/\.?0*$/, '') : digits)
  )
}

/**
 * An operation on undeclared values, which is built again for each mix of types that turns up.
 * Where the values do not suit it, it is NULL, so that one odd row does not end a search.
 * What it makes of an `ExactNumber` is one too. With `exactBigInts`, so is what it makes of a `bigint` beyond BIGINT.
 */
export function dynamic(
  args: readonly Operand[],
  build: (args: readonly Operand[]) => Operand,
  onUnsuited: ((error: RowtailError) => void) | undefined,
  type: SqlType = VARIANT,
  exactBigInts = false,
): Operand {
  const current: Value[] = []
  const built = new Map<string, Operand | undefined>()
  const names = new WeakMap<SqlType, string>()
  const nameOf = (of: SqlType): string => names.get(of) ?? names.set(of, formatShape(of)).get(of)!
  const types: (SqlType | undefined)[] = args.map(() => undefined)
  let last: Operand | undefined
  /** Whether the last result was made from an `ExactNumber`, and so holds its numbers in that form too. */
  let isExact = false

  const hasLongLiteral = lazy(() =>
    args.some(
      (arg) => arg.constant && isTooLongForDouble(arg.evaluate(undefined as never), arg.type),
    ),
  )

  /** Whether a fraction meets a number that it would round: a 19-digit id, or a long literal. */
  function fractionMeetsLongNumber(): boolean {
    if (type.kind !== 'VARIANT' || !types.some((own) => own?.kind === 'DOUBLE')) return false
    return (
      hasLongLiteral() ||
      types.some((own, index) => own?.kind === 'BIGINT' && isTooLongForDouble(current[index]!, own))
    )
  }

  function buildForTypes(): Operand | undefined {
    const signature = types.map((own) => own && nameOf(own)).join(';')
    last = undefined
    if (!built.has(signature)) {
      built.set(signature, undefined)
      built.set(
        signature,
        build(
          args.map((arg, i) => (types[i] ? { type: types[i], evaluate: () => current[i]! } : arg)),
        ),
      )
    }
    return built.get(signature)
  }

  /** Beside a long number, `1.5` is the decimal that it spells. As a DOUBLE, it would make the long one a DOUBLE too. */
  function takeFractionsAsDecimals(): boolean {
    let found = false
    types.forEach((own, index) => {
      const digits = own?.kind === 'DOUBLE' ? decimalOf(current[index] as number) : undefined
      if (digits === undefined) return
      current[index] = digits
      types[index] = typeOfValue(exactNumber(digits))
      found = true
    })
    return found
  }

  return {
    type,
    lastType() {
      if (isExact) return undefined
      return last?.type.kind === 'VARIANT' ? last.lastType?.() : last?.type
    },
    evaluate(input) {
      let same = last !== undefined
      isExact = false
      for (let index = 0; index < args.length; index++) {
        const arg = args[index]!
        if (arg.type.kind !== 'VARIANT') continue
        const value = arg.evaluate(input)
        const known = arg.lastType?.()
        const found = known ?? typeOfValue(value)
        current[index] = known ? value : toTypedValue(value, found)
        const isLong = typeof value === 'object' || (exactBigInts && typeof value === 'bigint')
        isExact ||= type.kind === 'VARIANT' && found.kind === 'DECIMAL' && isLong
        same &&= types[index] === found
        types[index] = found
      }
      try {
        const meetsLongNumber = !isExact && fractionMeetsLongNumber()
        if ((isExact || meetsLongNumber) && takeFractionsAsDecimals()) same = false
        isExact ||= meetsLongNumber && exactBigInts
        if (!same) last = buildForTypes()
        if (!last) return null
        const result = last.evaluate(input)
        return isExact ? withExactNumbers(result, last.type) : result
      } catch (error) {
        if (
          !(error instanceof RowtailError) ||
          error instanceof Untranslatable ||
          error.code === 'LIMIT_EXCEEDED'
        )
          throw error
        onUnsuited?.(error)
        return null
      }
    },
  }
}
