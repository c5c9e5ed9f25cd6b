import { BYTES, type SqlType, STRING, VARIANT } from '../types/sql-type.js'
import { scaleOf } from './decimal.js'
import { asExactNumber } from './exact-number.js'
import type { Value } from './value.js'

const nullable = true
const NULL: SqlType = { kind: 'NULL', nullable }
const BOOLEAN: SqlType = { kind: 'BOOLEAN', nullable }
const BIGINT: SqlType = { kind: 'BIGINT', nullable }
const DOUBLE: SqlType = { kind: 'DOUBLE', nullable }
const LIST: SqlType = { kind: 'ARRAY', element: VARIANT, nullable }
const OBJECT: SqlType = { kind: 'MAP', key: STRING, value: VARIANT, nullable }

/** The most digits of a number that is taken for a DECIMAL. No decoder expands an exponent past it. */
export const MAX_NUMBER_DIGITS = 1000

const decimalsByScale = new Map<number, SqlType>()

/** A DECIMAL that is wide enough for any number of this scale. */
function wideDecimal(scale: number): SqlType {
  if (!decimalsByScale.has(scale)) {
    const precision = MAX_NUMBER_DIGITS + scale
    decimalsByScale.set(scale, { kind: 'DECIMAL', precision, scale, nullable })
  }
  return decimalsByScale.get(scale)!
}

/**
 * The SQL type of a value that has no declared one. Values of one type get the same object.
 * SQL, `infer` and pipelines all start from this, so they agree on what is a number and what is text.
 */
export function typeOfValue(value: Value): SqlType {
  switch (typeof value) {
    case 'string':
      return STRING
    case 'boolean':
      return BOOLEAN
    case 'number':
      return Number.isSafeInteger(value) ? BIGINT : DOUBLE
    case 'bigint':
      return BigInt.asIntN(64, value) === value ? BIGINT : wideDecimal(0)
  }
  if (value === null) return NULL
  if (value instanceof Uint8Array) return BYTES
  if (Array.isArray(value)) return LIST
  const exact = asExactNumber(value)
  if (!exact) return OBJECT
  if (exact.double !== undefined) return DOUBLE
  // A number that is too long to calculate with is only its text.
  const text = exact.toString()
  const isTooLong = text.length > MAX_NUMBER_DIGITS || /e/i.test(text)
  return isTooLong ? STRING : wideDecimal(scaleOf(text))
}

/** An untyped value in the form that `typeOfValue`'s type has, such as a `bigint` for BIGINT. */
export function toTypedValue(value: Value, type: SqlType): Value {
  switch (type.kind) {
    case 'BIGINT':
      return BigInt(value as number | bigint)
    case 'DOUBLE':
      return Number(value)
    case 'DECIMAL':
    case 'VARCHAR':
      return `${value as string}`
    case 'MAP':
      return value instanceof Map ? value : new Map(Object.entries(value as object))
    default:
      return value
  }
}
