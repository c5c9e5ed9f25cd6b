import { entryTypes, type SqlType } from '../types/sql-type.js'
import { formatDouble } from './float.js'
import { formatTimestamp } from './format-temporal.js'
import { momentOf } from './parse-temporal.js'
import type { TimeZone } from './time-zone.js'
import { isRow, type Row, type Value } from './value.js'

const lenientUtf8 = new TextDecoder('utf-8', { ignoreBOM: true })

/** The text that Flink's `CAST(x AS STRING)` gives. */
export function castToText(from: SqlType, zone: TimeZone): (value: Value) => string {
  const inner = (type: SqlType): ((value: Value) => string) => {
    const cast = castToText(type, zone)
    return (value) => (value === null ? 'NULL' : cast(value))
  }
  switch (from.kind) {
    case 'BOOLEAN':
      return (value) => (value ? 'TRUE' : 'FALSE')
    case 'FLOAT':
    case 'DOUBLE':
      return (value) => formatDouble(value as number)
    case 'BINARY':
    case 'VARBINARY':
      return (value) => lenientUtf8.decode(value as Uint8Array)
    case 'TIMESTAMP':
      return (value) => (value as string).replace('T', ' ')
    case 'TIMESTAMP_LTZ':
      return (value) =>
        formatTimestamp(zone.toLocal(momentOf(value as string)), from.precision).replace('T', ' ')
    case 'ARRAY': {
      const element = inner(from.element)
      return (value) => `[${(value as Value[]).map(element).join(', ')}]`
    }
    case 'MAP':
    case 'MULTISET': {
      const [key, item] = entryTypes(from).map(inner)
      return (value) =>
        `{${[...(value as Map<Value, Value>)].map(([k, v]) => `${key!(k)}=${item!(v)}`).join(', ')}}`
    }
    case 'ROW': {
      const fields = from.fields.map(({ name, type }) => ({ name, cast: inner(type) }))
      return (value) =>
        `(${fields.map(({ name, cast }) => cast((value as Row)[name] ?? null)).join(', ')})`
    }
    case 'VARIANT':
      return untypedToText
    default:
      return String
  }
}

/** A part of an untyped list or object, in the form that a typed ARRAY or MAP has. */
function untypedToText(value: Value): string {
  if (value === null) return 'NULL'
  if (value instanceof Uint8Array) return lenientUtf8.decode(value)
  if (Array.isArray(value)) return `[${value.map(untypedToText).join(', ')}]`
  if (!(value instanceof Map) && !isRow(value)) return String(value)
  const entries = value instanceof Map ? [...value] : Object.entries(value)
  const members = entries.map(([key, item]) => `${untypedToText(key)}=${untypedToText(item)}`)
  return `{${members.join(', ')}}`
}
