import type { Change, Row, RowKind } from '@rowtail/core'
import { type ChangePair, detach, type ReadResult } from '@rowtail/reader/internal'
import type { DecodedRecord } from '@rowtail/table'

/** One line of the table. An update's two changes share a line, and a record with no row has one. */
export interface Line {
  readonly decoded: DecodedRecord
  readonly kind: RowKind | 'update' | 'event' | 'failure'
  readonly row: Row | undefined
  /** The old row of an update. */
  readonly before: Row | undefined
  /** Its changes that are a part of the answer. An update shows whole, though only one half may have passed. */
  readonly kept: readonly Change[]
  /** Where its rows hold only the selected fields: the line with all of them. */
  readonly whole?: Line
}

/** All the changes that a line shows. */
export function changesOf({ kind, row, before }: Line): Change[] {
  if (!row) return []
  return before
    ? [
        { kind: '-U', row: before },
        { kind: '+U', row },
      ]
    : [{ kind: kind as RowKind, row }]
}

/**
 * The lines for one result: at least one, so that no record goes unseen. A search keeps few of a fetch's
 * records, so with `isSparse` a line gets its own copy of the bytes, and lets the rest go.
 */
export function linesOf({ decoded: given, pairs = [] }: ReadResult, isSparse = false): Line[] {
  const decoded = isSparse ? detach(given) : given
  if (pairs.length === 0) {
    const kind = decoded.failure ? 'failure' : 'event'
    return [{ decoded, kind, row: undefined, before: undefined, kept: [] }]
  }
  return pairs.map(({ selected, whole, kept, columns }) => {
    const line = lineOf(decoded, selected, kept)
    const isSelected = selected.before !== whole.before || selected.after !== whole.after
    return isSelected ? { ...line, whole: lineOf({ ...decoded, columns }, whole, kept) } : line
  })
}

function lineOf(
  decoded: DecodedRecord,
  { before, after }: ChangePair<Change>,
  kept: readonly Change[],
): Line {
  if (before && after) return { decoded, kind: 'update', row: after.row, before: before.row, kept }
  const { kind, row } = (before ?? after)!
  return { decoded, kind, row, before: undefined, kept }
}
