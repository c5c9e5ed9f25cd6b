// Debezium's `ExtractNewRecordState` writes a change as a plain row, in whatever format the converter has.
// What the envelope said is then left in added fields and in headers.
import type { Header, Row } from '@rowtail/core'

/** What happened to an unwrapped row, or `undefined` for a row that has none of the marks. */
export function unwrappedOperation(row: Row): 'upsert' | 'update' | 'delete' | undefined {
  if (!Object.hasOwn(row, '__deleted') && !Object.hasOwn(row, '__op')) return undefined
  if (row.__deleted === true || row.__deleted === 'true' || row.__op === 'd') return 'delete'
  return row.__op === 'u' ? 'update' : 'upsert'
}

/** Whether the unwrapping added a field, so that it is no column of the table. */
export function isAddedField(name: string): boolean {
  return name.startsWith('__')
}

/** Whether a delete is the first half of a change of key. */
export function hasNewKey(headers: readonly Header[]): boolean {
  return headers.some(({ key }) => key === '__debezium.newkey')
}

/** For an insert that is the second half of a change of key: the key that the row had. */
export function oldKeyOf(headers: readonly Header[]): Uint8Array | undefined {
  return headers.find(({ key }) => key === '__debezium.oldkey')?.value ?? undefined
}
