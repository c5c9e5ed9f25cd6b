import { toHex } from '../bytes/bytes.js'
import { entryTypes, type SqlType, VARIANT } from '../types/sql-type.js'
import { parseDecimal, stripZeros } from './decimal.js'
import { asExactNumber } from './exact-number.js'
import { isRow, type Row, type Value } from './value.js'

/**
 * A text that equal values share, and no others. Numbers are equal whatever their spelling, and objects
 * whatever the order of their fields. A number is never equal to text, nor are bytes. NULL equals NULL.
 */
export function identityOf(value: Value, type: SqlType = VARIANT): string {
  if (value === null || typeof value === 'boolean') return `${value}`
  if (typeof value === 'string') return identityOfString(value, type)
  if (typeof value !== 'object' || asExactNumber(value))
    return identityOfNumber(`${value as number}`)
  if (value instanceof Uint8Array) return `x${toHex(value)}`
  if (Array.isArray(value)) {
    const elementType = 'element' in type ? type.element : VARIANT
    return `[${value.map((item) => identityOf(item, elementType)).join()}]`
  }
  if (type.kind === 'ROW' && isRow(value)) return identityOfRow(value, type)
  const isTypedMap = type.kind === 'MAP' || type.kind === 'MULTISET'
  const [keyType, itemType] = isTypedMap ? entryTypes(type) : [VARIANT, VARIANT]
  const entries = value instanceof Map ? [...value] : Object.entries(value)
  const members = entries.map(
    ([key, item]) => `${identityOf(key, keyType)}:${identityOf(item, itemType)}`,
  )
  return `{${members.sort().join()}}`
}

function identityOfRow(row: Row, { fields }: SqlType & { kind: 'ROW' }): string {
  return `(${fields.map(({ name, type }) => identityOf(row[name] ?? null, type)).join()})`
}

function identityOfString(text: string, { kind }: SqlType): string {
  if (kind === 'DECIMAL') return identityOfNumber(text)
  const hasFraction = kind.startsWith('TIME')
  return JSON.stringify(hasFraction ? text.replace(/(\.\d*[1-9])0*|\.0+/, '$1') : text)
}

/** A short whole number stays as it is. Any other becomes its digits and a power of ten. */
function identityOfNumber(text: string): string {
  if (/^(?:0|-?[1-9]\d{0,19})$/.test(text)) return text
  const parts = parseDecimal(text)
  // NaN and the infinities have no digits.
  if (!parts) return text
  const { negative, digits, exponent } = stripZeros(parts)
  const sign = negative ? '-' : ''
  if (digits === '') return '0'
  const isShortWhole = exponent >= 0 && digits.length + exponent <= 20
  return isShortWhole ? sign + digits + '0'.repeat(exponent) : `${sign}${digits}e${exponent}`
}
