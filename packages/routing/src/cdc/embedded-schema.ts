import type { Row, SqlType } from '@rowtail/core'
import { entryTypes, isBinary } from '@rowtail/core/internal'
import { toConnectSchema } from '@rowtail/connect-json/internal'
import type { CdcColumn } from './change-event.js'

/** The schema that the Flink CDC sink puts before each payload. */
export function embeddedSchema(columns: readonly CdcColumn[]): Row {
  const fields = columns.map(describeColumn)
  return {
    type: 'struct',
    fields: ['before', 'after'].map((field) => ({ type: 'struct', fields, optional: true, field })),
    optional: false,
  }
}

function describeColumn({ name, type, comment, default: fallback }: CdcColumn): Row {
  const { parameters, ...head } = describeType(type)
  return {
    ...head,
    ...(comment !== undefined && { doc: comment }),
    ...(parameters && { parameters }),
    ...(fallback !== undefined && { default: fallback }),
    field: name,
  }
}

/** Debezium's own mapping, but for bytes, nanoseconds and nested types. */
function describeType(type: SqlType): Row {
  if (type.kind === 'ARRAY')
    return { type: 'array', items: describeType(type.element), optional: false }
  if (type.kind === 'ROW')
    return { type: 'struct', fields: type.fields.map(describeColumn), optional: false }
  if (type.kind === 'MAP' || type.kind === 'MULTISET') {
    const [keys, values] = entryTypes(type).map(describeType)
    return { type: 'map', keys: keys!, values: values!, optional: false }
  }
  if (isBinary(type) && 'length' in type) {
    return {
      type: 'bytes',
      optional: type.nullable,
      name: 'io.debezium.data.Bits',
      version: 1,
      parameters: { length: `${type.length}` },
    }
  }
  return toConnectSchema(
    type.kind === 'TIME' || type.kind === 'TIMESTAMP'
      ? { ...type, precision: Math.min(6, type.precision) }
      : type,
  )
}
