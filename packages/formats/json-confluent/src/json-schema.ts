import { type Column, parseType, type Row, type SqlType, type Value } from '@rowtail/core'
import {
  entryTypes,
  isBinary,
  isInteger,
  isNumeric,
  isRow,
  STRING,
  VARIANT,
} from '@rowtail/core/internal'
import type { SchemaDocuments, SchemaPart } from './schema-documents.js'

const TYPES = new Map<Value | undefined, string>([
  ['boolean', 'BOOLEAN'],
  ['integer', 'BIGINT'],
  ['number', 'DOUBLE'],
  ['date', 'DATE'],
  ['date-time', 'TIMESTAMP_LTZ(3)'],
])
/** How many types a schema may unfold to, through its references. */
const MOST_TYPES = 10_000

/** The columns of an object's schema. What has no one type is VARIANT. */
export function columnsOf(documents: SchemaDocuments): readonly Column[] | undefined {
  let count = 0
  function typeOf(part: SchemaPart, open: readonly Row[]): SqlType {
    const { schema, document } = part
    if (!isRow(schema) || open.includes(schema) || open.length > 64 || count++ > MOST_TYPES)
      return VARIANT
    const inner = (child: Value | undefined): SqlType =>
      typeOf({ schema: child, document }, [...open, schema])
    const { $ref, oneOf, anyOf = oneOf, properties, additionalProperties, items } = schema
    if (typeof $ref === 'string') return typeOf(documents.follow($ref, part), [...open, schema])
    if (Array.isArray(anyOf)) {
      const branches = anyOf.filter((branch) => !isRow(branch) || branch.type !== 'null')
      return branches.length === 1 ? inner(branches[0]) : VARIANT
    }
    const [type, other] = [schema.type].flat().filter((name) => name !== 'null')
    if (other) return VARIANT
    if (type === 'array') return { kind: 'ARRAY', element: inner(items), nullable: true }
    if (isRow(properties) && Object.keys(properties).length > 0)
      return {
        kind: 'ROW',
        fields: Object.entries(properties).map(([name, field]) => ({ name, type: inner(field) })),
        nullable: true,
      }
    if (type === 'object' && isRow(additionalProperties))
      return { kind: 'MAP', key: STRING, value: inner(additionalProperties), nullable: true }
    const name = TYPES.get(type === 'string' ? schema.format : type)
    return name ? parseType(name) : type === 'string' ? STRING : VARIANT
  }
  const type = typeOf(documents.root, [])
  return type.kind === 'ROW' ? type.fields : undefined
}

/** Whether a type holds all of a plain JSON value, as it is. */
export function holds(type: SqlType, value: Value): boolean {
  if (value === null || type.kind === 'VARIANT') return true
  if (type.kind === 'ARRAY')
    return Array.isArray(value) && value.every((item) => holds(type.element, item))
  if (type.kind === 'MAP')
    return isRow(value) && Object.values(value).every((item) => holds(type.value, item))
  if (type.kind === 'ROW')
    return (
      isRow(value) &&
      Object.entries(value).every(([name, item]) =>
        type.fields.some((field) => field.name === name && holds(field.type, item)),
      )
    )
  if (type.kind === 'BIGINT') return typeof value === 'bigint' || Number.isInteger(value)
  return (
    typeof value ===
    (type.kind === 'DOUBLE' ? 'number' : type.kind === 'BOOLEAN' ? 'boolean' : 'string')
  )
}

/** The schema of what the `json` format writes for a type. */
export function schemaOf(type: SqlType): Row {
  const named = (name: string, more?: Row): Row => ({
    type: type.nullable ? [name, 'null'] : name,
    ...more,
  })
  if (type.kind === 'ROW')
    return named('object', {
      properties: Object.fromEntries(
        type.fields.map((field) => [field.name, schemaOf(field.type)]),
      ),
    })
  if (type.kind === 'ARRAY') return named('array', { items: schemaOf(type.element) })
  if (type.kind === 'MAP' || type.kind === 'MULTISET')
    return named('object', { additionalProperties: schemaOf(entryTypes(type)[1]) })
  if (type.kind === 'VARIANT') return {}
  if (type.kind === 'BOOLEAN' || isNumeric(type))
    return named(type.kind === 'BOOLEAN' ? 'boolean' : isInteger(type) ? 'integer' : 'number')
  if (type.kind === 'DATE' || type.kind === 'TIMESTAMP_LTZ')
    return named('string', { format: type.kind === 'DATE' ? 'date' : 'date-time' })
  return named('string', isBinary(type) ? { contentEncoding: 'base64' } : {})
}
