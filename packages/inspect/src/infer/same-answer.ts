import type { Column, Format, Row, SqlType, Value } from '@rowtail/core'
import {
  BYTES,
  getField,
  isNumeric,
  isRow,
  isText,
  parseDecimal,
  STRING,
  stripZeros,
  toFlinkTemporal,
  VARIANT,
} from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'

/**
 * Where a typed value first differs from the untyped one, as a path. Spelling is no difference:
 * quotes around a number, zeros at the end of a fraction, a `T` in a timestamp, or NULL for what is
 * absent. In a format of `text`, nor are quotes around a boolean, or NULL for an empty number.
 */
export function findDifference(
  plain: Value | undefined,
  typed: Value,
  type: SqlType,
  text: boolean,
): string | undefined {
  if (plain == null || typed === null)
    return (plain ?? null) === typed || (text && plain === '' && !isText(type)) ? undefined : ''
  const fields = plain instanceof Map ? (Object.fromEntries(plain) as Row) : plain
  const first = (
    parts: readonly (readonly [string, Value | undefined, Value, SqlType])[],
  ): string | undefined => {
    for (const [step, ...rest] of parts) {
      const path = findDifference(...rest, text)
      if (path !== undefined) return step + path
    }
    return undefined
  }
  if (type.kind === 'ROW' && isRow(fields))
    return first(
      type.fields.map(({ name, type: inner }) => [
        `.${name}`,
        getField(fields, name) as Value,
        (typed as Row)[name]!,
        inner,
      ]),
    )
  if (type.kind === 'ARRAY' && Array.isArray(plain))
    return first(
      plain.map((item, index) => ['[]', item, (typed as Value[])[index] ?? null, type.element]),
    )
  const entries = typed instanceof Map ? (Object.fromEntries(typed) as Row) : {}
  if (type.kind === 'MAP' && isRow(fields))
    return first(
      Object.entries(fields).map(([name, item]) => [
        '[]',
        item,
        (getField(entries, name) ?? null) as Value,
        type.value,
      ]),
    )
  if (typeof plain === 'object' || typeof typed === 'object')
    return stringify(plain) === stringify(typed) ? undefined : ''
  if (!text && (typeof plain === 'boolean') !== (typeof typed === 'boolean')) return ''
  return spell(plain, type) === spell(typed, type) ? undefined : ''
}

function spell(value: string | number | bigint | boolean, type: SqlType): string {
  const text = String(value)
  const number = isNumeric(type) ? parseDecimal(text) : undefined
  if (number) return JSON.stringify(stripZeros(number))
  return type.kind.startsWith('TIME') ? toFlinkTemporal(text.replace(' ', 'T'), 'T') : text
}

/** The type with its part at `path` made wider, or `undefined` if that holds everything already. */
export function widen(type: SqlType, path: string, syntax: Format['syntax']): SqlType | undefined {
  const item = path.replace(/^\[(?:"(?:[^"\\]|\\.)*"|\d*)\]/, '')
  if (item !== path && (type.kind === 'ARRAY' || type.kind === 'MAP')) {
    const inner = widen(type.kind === 'ARRAY' ? type.element : type.value, item, syntax)
    if (inner)
      return type.kind === 'ARRAY' ? { ...type, element: inner } : { ...type, value: inner }
  }
  if (type.kind === 'ROW') {
    const field = fieldAt(type.fields, path)
    const inner = field && widen(field.type, path.slice(field.name.length + 1), syntax)
    if (inner)
      return {
        ...type,
        fields: type.fields.map((other) => (other === field ? { ...field, type: inner } : other)),
      }
  }
  if (syntax === 'raw') return isText(type) ? BYTES : undefined
  if (!isText(type) && type.kind !== 'VARIANT') return STRING
  return type.kind === 'VARIANT' || syntax === 'csv' ? undefined : VARIANT
}

/** The field that a path such as `.items[2].price` starts with. A name may hold a dot itself. */
export function fieldAt(fields: readonly Column[], path: string): Column | undefined {
  return fields
    .filter(
      ({ name }) => path.startsWith(`.${name}`) && /^(?:$|[.[])/.test(path.slice(name.length + 1)),
    )
    .sort((a, b) => b.name.length - a.name.length)[0]
}
