import type { Row } from '@rowtail/core'
import { stringify } from '@rowtail/json'
import type { DecodedRecord } from '@rowtail/table'
import { keyRowOf } from '@rowtail/table/internal'

/** How a record says which row a change is for. */
export interface RowKey {
  /** The key's columns, where they are known. */
  readonly names: readonly string[] | undefined
  /** The record's key, where it stands for this one row. */
  readonly ofRecord: string | undefined
  readonly columns: DecodedRecord['columns']
}

/** A record's key as text that outlasts a change of the key's schema. Any other key is its bytes, as in compaction. */
export function recordKeyOf(decoded: Pick<DecodedRecord, 'key' | 'record'>): string | undefined {
  const { key: bytes } = decoded.record
  if (!bytes) return undefined
  const text = Buffer.from(bytes).toString('latin1')
  const described =
    bytes[0] === 0
      ? decoded.key
      : text.includes('"payload"') && text.includes('"schema"')
        ? keyRowOf(decoded)
        : undefined
  return described ? stringify(described) : text
}

/** Whether a row is a MongoDB document, which has no fixed columns. */
export function isDocument(metadata: Row, row: Row): boolean {
  const source = metadata['source.properties']
  return (
    source instanceof Map &&
    (source.has('collection') || source.get('connector') === 'mongodb') &&
    '_id' in row
  )
}
