import type { Column, SqlType, Value } from '@rowtail/core'
import {
  BYTES,
  connectLogical,
  isRow,
  type Logical,
  logicalType,
  STRING,
  VARIANT,
} from '@rowtail/core/internal'

/** A Kafka Connect schema, as far as it matters for reading. */
export interface ConnectSchema {
  readonly type: SqlType
  /** Whether its values are strings. */
  readonly text: boolean
  readonly logical: Logical | undefined
  /** A struct's fields. */
  readonly fields: ReadonlyMap<string, ConnectSchema>
  /** An array's items, or a map's values. */
  readonly inner: ConnectSchema | undefined
  /** The key and the value of a map that is written as a list of pairs. */
  readonly pair: readonly ConnectSchema[] | undefined
}

const nullable = true
const PRIMITIVES = new Map<Value | undefined, SqlType>([
  ['boolean', { kind: 'BOOLEAN', nullable }],
  ['int8', { kind: 'TINYINT', nullable }],
  ['int16', { kind: 'SMALLINT', nullable }],
  ['int32', { kind: 'INT', nullable }],
  ['int64', { kind: 'BIGINT', nullable }],
  ['float', { kind: 'FLOAT', nullable }],
  ['float32', { kind: 'FLOAT', nullable }],
  ['double', { kind: 'DOUBLE', nullable }],
  ['float64', { kind: 'DOUBLE', nullable }],
  ['string', STRING],
  ['bytes', BYTES],
])

/** What it does not understand becomes VARIANT, which holds any value. */
export function parseConnectSchema(json: Value | undefined): ConnectSchema {
  const {
    type,
    name,
    parameters,
    fields: listed,
    items,
    keys,
    values,
    optional,
  } = isRow(json) ? json : ({} as never)
  const fields = new Map<string, ConnectSchema>()
  for (const field of Array.isArray(listed) ? listed : []) {
    if (isRow(field) && typeof field.field === 'string')
      fields.set(field.field, parseConnectSchema(field))
  }
  // Connect writes a map whose keys are not strings as a list of pairs.
  const textKeys = type === 'map' && isRow(keys) && keys.type === 'string'
  const inner =
    type === 'array' ? parseConnectSchema(items) : textKeys ? parseConnectSchema(values) : undefined
  const logical = connectLogical(name, parameters)

  let sqlType = logical ? logicalType(logical) : PRIMITIVES.get(type)
  // Debezium's `binary.handling.mode` may put bytes in a string.
  const text = type === 'string'
  if (type === 'struct') sqlType ??= { kind: 'ROW', fields: columnsOf(fields), nullable }
  if (inner) {
    sqlType ??= textKeys
      ? { kind: 'MAP', key: STRING, value: inner.type, nullable }
      : { kind: 'ARRAY', element: inner.type, nullable }
  }
  return {
    type: { ...(sqlType ?? VARIANT), nullable: optional !== false },
    text,
    logical,
    fields,
    inner,
    pair: type === 'map' && !textKeys ? [keys, values].map(parseConnectSchema) : undefined,
  }
}

export function columnsOf(fields: ConnectSchema['fields']): Column[] {
  return [...fields].map(([name, { type }]) => ({ name, type }))
}
