import type { Row } from '@rowtail/core'
import type { DecodedRecord } from '@rowtail/table'

/** A row as the table shows it, and as its message had it. */
export interface Image {
  readonly row: Row
  readonly plain: Row
}

/** What one change does to one row. */
export interface RowChange {
  readonly operation: 'insert' | 'update' | 'upsert' | 'delete'
  readonly before: Image | undefined
  readonly after: Image | undefined
}

/** Whether Debezium's `ExtractNewRecordState` wrote the row. */
export function isUnwrapped(row: Row): boolean {
  return '__deleted' in row || '__op' in row
}

/** Pairs the halves of each update, and reads an unwrapped delete as one. */
export function rowChanges(
  { changes }: DecodedRecord,
  untyped: DecodedRecord | undefined,
  changelog: boolean,
): RowChange[] {
  const plain = untyped?.changes ?? []
  const aligned =
    plain.length === changes.length &&
    plain.every(({ kind }, index) => kind === changes[index]!.kind)
  const image = (index: number): Image => {
    const { row } = changes[index]!
    // An upsert table makes up its old rows, but its new row is the message's.
    const own = aligned
      ? plain[index]
      : !changelog && plain.length === 1 && changes[index]!.kind[0] === '+'
        ? plain[0]
        : undefined
    return { row, plain: own?.row ?? row }
  }
  const found: RowChange[] = []
  for (let index = 0; index < changes.length; index++) {
    const { kind } = changes[index]!
    const paired = kind === '-U' && changes[index + 1]?.kind === '+U'
    const before = kind.startsWith('-') ? image(index) : undefined
    const after = paired ? image(++index) : before ? undefined : image(index)
    const marked =
      after && (`${after.plain.__deleted as string}` === 'true' || after.plain.__op === 'd')
    if (marked || !after)
      found.push({ operation: 'delete', before: marked ? after : before, after: undefined })
    else {
      const update = kind !== '+I' || after.plain.__op === 'u'
      found.push({ operation: update ? 'update' : changelog ? 'insert' : 'upsert', before, after })
    }
  }
  return found
}
