import { limits, tooDeep } from '../limits.js'
import { entryTypes, type SqlType } from '../types/sql-type.js'
import { compileRowBuilder, compileRowSplitter } from './build-row.js'
import {
  checkArray,
  checkEntries,
  checkRow,
  compileInputCheck,
  type InputCheck,
} from './check-input.js'
import { asExactNumber } from './exact-number.js'
import { inside, invalidValue, showValue } from './value-error.js'
import type { Value } from './value.js'

/** Checks a value of any type, and gives it in its usual form. What is left out is NULL. */
export function compileValueCheck(
  type: SqlType,
  compileScalar: (type: SqlType) => InputCheck = compileInputCheck,
): InputCheck {
  const check =
    compileNonNull(type, (inner) => compileValueCheck(inner, compileScalar)) ?? compileScalar(type)
  return (input) => (input == null ? null : check(input))
}

function compileNonNull(
  type: SqlType,
  compile: (type: SqlType) => InputCheck,
): InputCheck | undefined {
  switch (type.kind) {
    case 'ROW': {
      const names = type.fields.map(({ name }) => name)
      const [split, build] = [compileRowSplitter(names), compileRowBuilder(names)]
      const checks = type.fields.map((field) => compile(field.type))
      return (input) =>
        build(split(checkRow(input)).map((item, i) => inside(names[i]!, checks[i]!, item)))
    }
    case 'ARRAY': {
      const check = compile(type.element)
      return (input) =>
        Array.from(checkArray(input, type), (item, key) => inside({ key }, check, item))
    }
    case 'MAP':
    case 'MULTISET': {
      const [checkKey, checkItem] = entryTypes(type).map((inner) => compile(inner))
      return (input) =>
        new Map(
          Array.from(checkEntries(input, type), ([key, item]) => [
            checkKey!(key),
            inside({ key: String(key) }, checkItem!, item),
          ]),
        )
    }
    case 'VARIANT':
      return (input) => checkUntyped(input, 0)
    default:
      return undefined
  }
}

/** Copies what is a value by its JavaScript type alone. A `Date` becomes its ISO 8601 text. */
export function checkUntyped(input: unknown, depth: number): Value {
  if (input == null) return null
  if (typeof input === 'function' || typeof input === 'symbol' || input instanceof Promise)
    throw invalidValue('a value', input instanceof Promise ? 'a promise' : showValue(input))
  if (typeof input !== 'object') return input as Value
  if (input instanceof Uint8Array) return new Uint8Array(input)
  if (asExactNumber(input)) return input as Value
  if (input instanceof Date)
    return compileInputCheck({ kind: 'TIMESTAMP_LTZ', precision: 3, nullable: true })(input)
  if (depth >= limits.nesting) throw tooDeep()
  const check: InputCheck = (item) => checkUntyped(item, depth + 1)
  if (Array.isArray(input) || input instanceof Set)
    return Array.from(input as Iterable<unknown>, (item, key) => inside({ key }, check, item))
  if (input instanceof Map)
    return new Map(Array.from(input, ([key, item]) => [check(key), check(item)]))
  return Object.fromEntries(
    Object.entries(input).map(([name, item]) => [name, inside(name, check, item)]),
  )
}
