import type { Row } from '@rowtail/core'
import { unwrappedOperation } from '@rowtail/debezium-json/internal'
import { pairChanges } from '@rowtail/reader/internal'
import type { DecodedRecord } from '@rowtail/table'

/** A row as the table shows it, and as its message had it. */
export interface Image {
  readonly row: Row
  readonly plain: Row
  /** Whether it is a change that Debezium has unwrapped, with added fields that are not the table's. */
  readonly isUnwrapped: boolean
}

/** What one change does to one row. */
export interface RowChange {
  readonly operation: 'insert' | 'update' | 'upsert' | 'delete'
  readonly before: Image | undefined
  readonly after: Image | undefined
}

/** How a record says which row a change is for. */
export interface RowKey {
  /** The key's columns, where they are known. */
  readonly names: readonly string[] | undefined
  /** The record's key, where it stands for this one row. */
  readonly ofRecord: string | undefined
  readonly columns: DecodedRecord['columns']
}

/**
 * What a record does to its rows. In a changelog, the kinds of its changes say that, and every field is data.
 * Any other row replaces the one with its key, unless it has the marks of an unwrapped change.
 */
export function rowChanges(
  { changes }: DecodedRecord,
  untyped: DecodedRecord | undefined,
  isChangelog: boolean,
): RowChange[] {
  const plainChanges = untyped?.changes ?? []
  const areAligned =
    plainChanges.length === changes.length &&
    plainChanges.every(({ kind }, index) => kind === changes[index]!.kind)
  // An upsert table makes up its old rows, but its new row is the message's.
  const upserted = !isChangelog && plainChanges.length === 1 ? plainChanges[0] : undefined
  const halves = changes.map(({ kind, row }, index) => {
    const own = areAligned ? plainChanges[index] : kind.startsWith('+') ? upserted : undefined
    const plain = own?.row ?? row
    const marked = isChangelog ? undefined : unwrappedOperation(plain)
    return { kind, marked, image: { row, plain, isUnwrapped: marked !== undefined } }
  })
  return pairChanges(halves).map(({ before, after }): RowChange => {
    if (!after) return { operation: 'delete', before: before!.image, after: undefined }
    if (after.marked === 'delete')
      return { operation: 'delete', before: after.image, after: undefined }
    const isUpdate = after.kind === '+U' || after.marked === 'update'
    const operation = isUpdate ? 'update' : isChangelog ? 'insert' : 'upsert'
    return { operation, before: before?.image, after: after.image }
  })
}
