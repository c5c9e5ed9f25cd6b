import type { Value } from '@rowtail/core'
import { fitDecimal, isNumeric, parseDecimal, typeOfValue } from '@rowtail/core/internal'

/** An untyped number's digits with no exponent, or `undefined` for any other value, NaN and the infinities. */
export function decimalOf(value: Value): string | undefined {
  const parts = isNumeric(typeOfValue(value)) ? parseDecimal(`${value as number}`) : undefined
  return parts && fitDecimal(parts, Infinity, Math.max(0, -parts.exponent))
}
