import { RowtailError, type SqlType, type Value } from '@rowtail/core'
import { BYTES, formatShape, STRING, VARIANT } from '@rowtail/core/internal'
import { BIGINT, BOOLEAN, decimal, DOUBLE, NULL, type Operand, Untranslatable } from './operand.js'

const HUGE = decimal(1000, 0)
const LIST: SqlType = { kind: 'ARRAY', element: VARIANT, nullable: true }
const MAP: SqlType = { kind: 'MAP', key: STRING, value: VARIANT, nullable: true }

/** The SQL type of an undeclared value, and the value as that type holds it. */
function typed(value: Value): readonly [SqlType, Value] {
  switch (typeof value) {
    case 'string':
      return [STRING, value]
    case 'boolean':
      return [BOOLEAN, value]
    case 'number':
      return Number.isSafeInteger(value) ? [BIGINT, BigInt(value)] : [DOUBLE, value]
    case 'bigint':
      return BigInt.asIntN(64, value) === value ? [BIGINT, value] : [HUGE, String(value)]
  }
  if (value === null) return [NULL, null]
  if (value instanceof Uint8Array) return [BYTES, value]
  if (Array.isArray(value)) return [LIST, value]
  return [MAP, value instanceof Map ? value : new Map(Object.entries(value))]
}

/**
 * An operation on undeclared values, which is built again for each mix of types that turns up.
 * Where the values do not suit it, it is NULL, so that one odd row does not end a search.
 */
export function dynamic(
  args: readonly Operand[],
  build: (args: readonly Operand[]) => Operand,
  onUnsuited: ((error: RowtailError) => void) | undefined,
  type: SqlType = VARIANT,
): Operand {
  const current: Value[] = []
  const built = new Map<string, Operand | undefined>()
  const names = new WeakMap<SqlType, string>()
  const nameOf = (of: SqlType): string => names.get(of) ?? names.set(of, formatShape(of)).get(of)!
  const types: (SqlType | undefined)[] = args.map(() => undefined)
  let last: Operand | undefined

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
  return {
    type,
    lastType: () => (last?.type.kind === 'VARIANT' ? last.lastType?.() : last?.type),
    evaluate(input) {
      let same = last !== undefined
      for (let index = 0; index < args.length; index++) {
        const arg = args[index]!
        if (arg.type.kind !== 'VARIANT') continue
        const value = arg.evaluate(input)
        const known = arg.lastType?.()
        const [found, held] = known ? [known, value] : typed(value)
        current[index] = held
        same &&= types[index] === found
        types[index] = found
      }
      try {
        if (!same) last = buildForTypes()
        return last ? last.evaluate(input) : null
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
