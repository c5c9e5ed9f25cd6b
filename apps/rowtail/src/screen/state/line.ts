import type { Change, Row, RowKind } from '@rowtail/core'
import type { DecodedRecord } from '@rowtail/table'

/** One line of the table. An update's two changes share a line, and a record with no row has one. */
export interface Line {
  readonly decoded: DecodedRecord
  readonly kind: RowKind | 'update' | 'event' | 'failure'
  readonly row: Row | undefined
  /** The old row of an update. */
  readonly before: Row | undefined
  /** Where its rows hold only the selected fields: the line with all of them. */
  readonly whole?: Line
}

export function changesOf({ kind, row, before }: Line): Change[] {
  if (!row) return []
  return before
    ? [
        { kind: '-U', row: before },
        { kind: '+U', row },
      ]
    : [{ kind: kind as RowKind, row }]
}

/** The lines for one record: at least one, so that no record goes unseen. */
export function linesOf(decoded: DecodedRecord): Line[] {
  const { changes, failure } = decoded
  if (changes.length === 0) {
    return [{ decoded, kind: failure ? 'failure' : 'event', row: undefined, before: undefined }]
  }
  const lines: Line[] = []
  for (let index = 0; index < changes.length; index++) {
    const { kind, row } = changes[index]!
    const paired = kind === '-U' && changes[index + 1]?.kind === '+U'
    if (paired) lines.push({ decoded, kind: 'update', row: changes[++index]!.row, before: row })
    else lines.push({ decoded, kind, row, before: undefined })
  }
  return lines
}
