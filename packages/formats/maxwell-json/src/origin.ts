import { type ChangeOrigin, isRow, type Row, type Value } from '@rowtail/core'

/** Maxwell's `ts` is too coarse to order changes by, so it is no `time`. */
export function originOf(members: Row, metadata: Row): ChangeOrigin {
  const { database, table, primary_key_columns: keyColumns } = members
  const captureTime = metadata['ingestion-timestamp']
  const parts = [database, table].filter((part) => typeof part === 'string')
  return {
    table: typeof table === 'string' ? parts : undefined,
    keyColumns: Array.isArray(keyColumns) ? (keyColumns as string[]) : undefined,
    captureTime: typeof captureTime === 'string' ? captureTime : undefined,
    omits: 'nulls-and-unchanged',
    readKey,
  }
}

/** What stands in the key of a row whose table has no primary key. */
const RANDOM_KEY = '_uuid'
const COLUMN_PREFIX = 'pk.'

/** A key is `["db","table",[{"id":1}]]`, or `{"database":…,"table":…,"pk.id":1}`. */
function readKey(key: Value | undefined): Row | undefined {
  if (Array.isArray(key)) {
    const columns = key[2]
    if (key.length !== 3 || !Array.isArray(columns)) return undefined
    const fields = columns.filter(isRow).flatMap((column) => Object.entries(column))
    return Object.fromEntries(fields.filter(([name]) => name !== RANDOM_KEY))
  }
  if (!isRow(key)) return undefined
  const columns = Object.entries(key).filter(([name]) => name.startsWith(COLUMN_PREFIX))
  const isMaxwells =
    'database' in key && 'table' in key && (columns.length > 0 || RANDOM_KEY in key)
  if (!isMaxwells) return key
  return Object.fromEntries(
    columns.map(([name, value]) => [name.slice(COLUMN_PREFIX.length), value]),
  )
}
