import type { Row, Value } from '@rowtail/core'
import { getField, isRow, withPlainNumbers } from '@rowtail/core/internal'

/** InLong's manual leaves the `$` off the first variable of its examples, so it is optional. */
const VARIABLE = /\$?\{\s*([\w.-]+)\s*\}/g

/** Gives a variable's text, or `undefined` if the message has no such field. */
export type Lookup = (name: string) => string | undefined

/** The whole name as a field, or else the path that its dots spell. */
export function findField(row: Row, name: string): Value | undefined {
  const whole = getField(row, name) as Value | undefined
  const dot = name.indexOf('.')
  if (whole !== undefined || dot < 0) return whole
  const inner = getField(row, name.slice(0, dot))
  return isRow(inner) ? findField(inner, name.slice(dot + 1)) : undefined
}

/** Looks in each place in turn. As in InLong, an object or an array has no text. */
export function lookupIn(places: readonly (Value | undefined)[]): Lookup {
  return (name) => {
    for (const place of places) {
      const value = withPlainNumbers(isRow(place) ? findField(place, name) : undefined)
      if (value !== undefined)
        return value === null ? 'null' : typeof value === 'object' ? '' : `${value}`
    }
    return undefined
  }
}

/** Fills in a template. It gives `undefined` if a variable is not found. */
export function fillTemplate(template: string, lookup: Lookup): string | undefined {
  let complete = true
  const text = template.replace(
    VARIABLE,
    (_, name: string) => lookup(name) ?? ((complete = false), ''),
  )
  return complete ? text : undefined
}
