import { isNumeric, isText, type SqlType } from '../types/sql-type.js'
import { toFloat } from './float.js'
import {
  fitInteger,
  javaTrim,
  OUT_OF_RANGE,
  textToDecimal,
  textToDouble,
  textToInteger,
} from './text-to-number.js'
import { invalidValue, showValue } from './value-error.js'
import type { Cast } from './value.js'

export function castToNumber(from: SqlType, to: SqlType): Cast | undefined {
  if (from.kind === 'BOOLEAN') {
    const fromInteger = castToNumber({ kind: 'INT', nullable: true }, to)!
    return (value) => fromInteger(Number(value))
  }
  if (!isNumeric(from) && !isText(from)) return undefined
  if (to.kind === 'DECIMAL') return (value) => textToDecimal(`${value as string}`, to)
  if (to.kind === 'FLOAT' || to.kind === 'DOUBLE') {
    return (value) => {
      if (typeof value !== 'number') return textToDouble(`${value as string}`, to)
      if (to.kind === 'FLOAT') return toFloat(value)
      return from.kind === 'FLOAT' ? Math.fround(value) : value
    }
  }
  return (value) => {
    if (typeof value === 'string') return textToInteger(javaTrim(value).replace(/\.\d*$/, ''), to)
    const exact = from.kind === 'FLOAT' ? Math.fround(value as number) : (value as number | bigint)
    const fitted = fitInteger(typeof exact === 'number' ? Math.trunc(exact) : exact, to)
    if (fitted === undefined) throw invalidValue(to, showValue(value), OUT_OF_RANGE)
    return fitted
  }
}
