// Which table a change belongs to, and which of its columns say which row it is.
import type { MessageEvent, Row, Value } from '@rowtail/core'
import { isRow } from '@rowtail/core/internal'
import { tryJson } from '@rowtail/json/internal'
import type { DecodedRecord } from '@rowtail/table'
import { keyRowOf } from '@rowtail/table/internal'

/** The table that a CDC message names, in parts. */
export function tableIdOf(metadata: Row): string[] | undefined {
  const parts = [
    metadata.database ?? metadata['source.database'],
    metadata['source.schema'],
    metadata.table ?? metadata['source.table'],
  ]
  const named = parts.filter((part) => typeof part === 'string')
  // OGG's one field holds the whole id.
  return typeof parts[2] !== 'string' ? undefined : named.length === 1 ? parts[2].split('.') : named
}

/** The key columns that a CDC message's metadata names, if any. */
export function primaryKeyOf(metadata: Row): readonly string[] | undefined {
  const listed = metadata['pk-names'] ?? metadata['primary-key-columns'] ?? metadata['primary-keys']
  return Array.isArray(listed) && listed.length > 0 ? (listed as string[]) : undefined
}

/** What Flink CDC and Debezium's topic routing add to a key, to name its table. */
const TABLE_FIELDS = ['TableId', '__dbz__physicalTableIdentifier']

/**
 * The columns in a CDC record's key, with their values. It is empty where the key says that the table
 * has no primary key, and `undefined` where it is no row at all.
 */
export function keyColumnsOf(decoded: Pick<DecodedRecord, 'key' | 'record'>): Row | undefined {
  const { key: bytes } = decoded.record
  const listed = bytes?.[0] === 91 ? tryJson(bytes) : undefined
  // Maxwell's two forms: ["db","table",[{"id":1}]] and {"database":…,"table":…,"pk.id":1}.
  if (Array.isArray(listed) && listed.length === 3 && Array.isArray(listed[2]))
    return withoutUuid(listed[2].flatMap((part) => (isRow(part) ? Object.entries(part) : [])))
  const key = keyRowOf(decoded)
  const fields = Object.entries(key ?? {})
  const maxwell =
    key &&
    'database' in key &&
    'table' in key &&
    fields.some(([name]) => /^pk\.|^_uuid$/.test(name))
  if (maxwell)
    return Object.fromEntries(
      fields.flatMap(([name, value]) => (name.startsWith('pk.') ? [[name.slice(3), value]] : [])),
    )
  return key && Object.fromEntries(fields.filter(([name]) => !TABLE_FIELDS.includes(name)))
}

function withoutUuid(fields: readonly [string, Value][]): Row {
  return Object.fromEntries(fields.filter(([name]) => name !== '_uuid'))
}

const TRUNCATE = /^(?:\s|\/\*[^]*?\*\/)*(?:TRUNCATE\b|DROP\s+TABLE\b|table-drop$)/i

/** Whether an event leaves its table with no rows. */
export function emptiesTable({ type, detail = '' }: MessageEvent): boolean {
  return (
    (type === 'truncate' || type === 'ddl') &&
    (detail === '' ? type === 'truncate' : TRUNCATE.test(detail))
  )
}
