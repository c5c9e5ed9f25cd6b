// A JSON number that no JavaScript value holds as a number.
//
// A public codec gives such a number as a decimal string, which cannot be told from the same digits in
// quotes. Rowtail's commands and jobs need the difference, so they ask their codecs for an `ExactNumber`
// instead. It never reaches a user's code: `withPlainNumbers` turns it into the public value again.
import { getField, isRow, type Value } from './value.js'

/** A plugin may bring its own copy of this package, so an instance is known by a shared symbol. */
const BRAND = Symbol.for('rowtail.exact-number')

/**
 * A number, as the text of a JSON number. It is a `String` object, so that it converts to that text.
 * It is no subclass: extending `String` makes V8 slow down every string method in the whole process.
 */
export interface ExactNumber {
  /** The double that equals it, if there is one. Then only its spelling was kept, as in `1.0`. */
  readonly double: number | undefined
  toString(): string
}

/** An `ExactNumber`, typed so that it can stand in a row. */
export function exactNumber(text: string, double?: number): Value {
  return Object.assign(new String(text), { double, [BRAND]: true }) as unknown as Value
}

/** The value as an `ExactNumber`, if it is one. */
export function asExactNumber(value: unknown): ExactNumber | undefined {
  return value instanceof String && BRAND in value ? (value as unknown as ExactNumber) : undefined
}

/**
 * Which untyped numbers a codec gives as an `ExactNumber`. With `long`, those are the ones that a double
 * would change. With `as-written`, they are also the ones that a double would spell differently.
 */
export type NumberMode = 'long' | 'as-written'

/** Options are checked by their names, so a symbol passes through any format's `create` unseen. */
const NUMBER_MODE = Symbol.for('rowtail.number-mode')

/** What to spread into the options of a codec, or the environment of a table, to set its mode. */
export function numberModeOption(mode: NumberMode | undefined): object {
  return mode ? { [NUMBER_MODE]: mode } : {}
}

export function numberModeOf(options: object): NumberMode | undefined {
  return (options as { [NUMBER_MODE]?: NumberMode })[NUMBER_MODE]
}

const SHIELDS = Symbol.for('rowtail.shields-exact-numbers')

/** Marks a format's `create` as one that keeps exact numbers from the code of the format's author. */
export function markAsShielding<F extends object>(create: F): F {
  return Object.defineProperty(create, SHIELDS, { value: true })
}

export function isShielding(create: object): boolean {
  return SHIELDS in create
}

/** Undoes `withPlainNumbers` wherever `plain` still has the value that it gave for a number of `exact`. */
export function restoreExactNumbers(plain: Value, exact: Value | undefined): Value {
  if (!holdsExactNumber(exact)) return plain
  if (asExactNumber(exact)) return plain === withPlainNumbers(exact) ? exact! : plain
  if (Array.isArray(plain) && Array.isArray(exact))
    return plain.map((item, index) => restoreExactNumbers(item, exact[index]))
  if (plain instanceof Map && exact instanceof Map)
    return new Map(
      [...plain].map(([key, item]) => [key, restoreExactNumbers(item, exact.get(key))]),
    )
  if (!isRow(plain) || !isRow(exact)) return plain
  return Object.fromEntries(
    Object.entries(plain).map(([name, item]) => [
      name,
      restoreExactNumbers(item, getField(exact, name) as Value | undefined),
    ]),
  )
}

/** The value as a public codec gives it. A part that holds no `ExactNumber` is not copied. */
export function withPlainNumbers<T>(value: T): T {
  return holdsExactNumber(value) ? (replaceExactNumbers(value) as T) : value
}

export function holdsExactNumber(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return false
  if (Array.isArray(value)) return value.some(holdsExactNumber)
  if (value instanceof Map) return [...value].some(holdsExactNumber)
  if (asExactNumber(value)) return true
  for (const name in value) {
    if (holdsExactNumber((value as Record<string, unknown>)[name])) return true
  }
  return false
}

function replaceExactNumbers(value: unknown): unknown {
  const exact = asExactNumber(value)
  if (exact) return exact.double ?? exact.toString()
  if (Array.isArray(value)) return value.map(withPlainNumbers)
  if (value instanceof Map) return new Map([...value].map(withPlainNumbers))
  return Object.fromEntries(Object.entries(value as object).map(withPlainNumbers))
}
