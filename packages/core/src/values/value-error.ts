import { type ErrorDetails, RowtailError } from '../errors.js'
import { formatShape } from '../types/format-type.js'
import type { SqlType } from '../types/sql-type.js'
import { asExactNumber } from './exact-number.js'

const SHOWN = 60

/** Text as it appears in a message: quoted, escaped and short. */
export function showText(text: string): string {
  return JSON.stringify(text.length > SHOWN ? `${text.slice(0, SHOWN)}…` : text)
}

/** Any JavaScript value as it appears in a message. */
export function showValue(value: unknown): string {
  if (typeof value === 'string') return showText(value)
  if (typeof value === 'function') return 'a function'
  if (typeof value !== 'object' || value === null || asExactNumber(value)) return String(value)
  if (Array.isArray(value)) return 'an array'
  if (value instanceof Date) return 'a Date'
  return value instanceof Uint8Array ? 'bytes' : value instanceof Map ? 'a Map' : 'an object'
}

/** A value does not fit its column. `why` follows what was found, as in "which is out of range". */
export function invalidValue(
  type: SqlType | string,
  found: string,
  why?: string,
  details?: ErrorDetails,
): RowtailError {
  const expected = typeof type === 'string' ? type : formatShape(type)
  const reason = `expected ${expected}, found ${found}${why ? `, ${why}` : ''}`
  return new RowtailError('INVALID_VALUE', reason, { expected, found, ...details })
}

/** The value leaves no doubt, but only the database's own type holds it. */
export function beyondType(type: SqlType, found: string): RowtailError {
  return invalidValue(type, found, 'which is out of range', {
    hint: 'Declare the column as VARIANT.',
  })
}

/**
 * Adds one step to the front of an error's column path: a field name, or an index or map key.
 * Containers call this as the error passes, so that the fast path tracks no path at all.
 */
export function within(error: unknown, step: string | { key: string | number }): unknown {
  if (!(error instanceof RowtailError) || error.code === 'LIMIT_EXCEEDED') return error
  const head = typeof step === 'string' ? step : `[${showValue(step.key)}]`
  const tail = error.column ?? ''
  return error.with({
    column: tail === '' || tail.startsWith('[') ? head + tail : `${head}.${tail}`,
  })
}

/** Converts a part of a value, and names that part in an error. */
export function inside<In, Out>(
  step: Parameters<typeof within>[1],
  convert: (input: In) => Out,
  input: In,
): Out {
  try {
    return convert(input)
  } catch (error) {
    throw within(error, step)
  }
}

export function unsupportedType(
  format: string,
  type: SqlType,
  column: string,
  hint?: string,
): RowtailError {
  const reason = `the ${format} format cannot hold ${formatShape(type)}`
  return new RowtailError('UNSUPPORTED_TYPE', reason, { column, hint })
}

/** Joins a field's name to its parent's path. */
export function fieldPath(parent: string, name: string): string {
  return parent === '' ? name : `${parent}.${name}`
}
