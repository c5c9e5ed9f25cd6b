import type { Column, Format, KafkaRecord, Value } from '@rowtail/core'
import { getField, withPlainNumbers } from '@rowtail/core/internal'
import { RecordDecoder } from '@rowtail/reader/internal'
import type { DecodedRecord, Table } from '@rowtail/table'
import { fieldAt, findDifference } from './same-answer.js'

/** Where a record fails or differs under a table. One with no column is the record as a whole. */
export interface Fault {
  readonly column: Column | undefined
  /** The place within the column, such as `.items[2].price`. */
  readonly path: string
}

/** What came of reading one record with columns. */
export interface Outcome extends Pick<DecodedRecord, 'record' | 'failure' | 'notices'> {
  readonly faults: readonly Fault[]
}

/** A table of more columns than this is tried in parts. */
const MAX_COLUMNS_AT_ONCE = 256

/** A declared type gives a long number as digits, so it is compared as those. */
export async function decoderFor(
  table: Table,
  records: readonly KafkaRecord[],
): Promise<(record: KafkaRecord) => DecodedRecord> {
  const decoder = new RecordDecoder(table)
  await decoder.prepare(records)
  return (record) => {
    const decoded = decoder.decode(record)
    return { ...decoded, changes: withPlainNumbers(decoded.changes) }
  }
}

/** Reads a sample again with columns, and compares each record with what it gave without any. */
export async function tryColumns(
  sample: readonly DecodedRecord[],
  columns: readonly Column[],
  format: Format,
  makeTable: (columns: readonly Column[]) => Table,
): Promise<Outcome[]> {
  const outcomes: Outcome[] = []
  for (const group of groupsOf(sample, columns, format)) {
    const records = group.sample.map(({ record }) => record)
    const decode = await decoderFor(makeTable(group.columns), records)
    for (const plain of group.sample) {
      const typed = decode(plain.record)
      const { record, failure, notices } = typed
      outcomes.push({
        record,
        failure,
        notices,
        faults: faultsOf(plain, typed, group.columns, format),
      })
    }
  }
  return outcomes
}

interface Group {
  readonly sample: readonly DecodedRecord[]
  readonly columns: readonly Column[]
}

/**
 * Where each record brings names of its own, reading all columns of all records would take their square.
 * So neighbouring records form a group, which is tried with only the columns that it has values for.
 */
function* groupsOf(
  sample: readonly DecodedRecord[],
  columns: readonly Column[],
  { syntax }: Format,
): Generator<Group, void> {
  // CSV's columns go by position, so none can be left out.
  if (columns.length <= MAX_COLUMNS_AT_ONCE || syntax === 'csv') {
    yield { sample, columns }
    return
  }
  const indexByName = new Map(columns.map(({ name }, index) => [name, index]))
  let indexes = new Set([0])
  let start = 0
  for (const [at, { changes }] of sample.entries()) {
    const names = new Set(changes.flatMap(({ row }) => Object.keys(row)))
    for (const name of names) indexes.add(indexByName.get(name) ?? 0)
    const isFull = indexes.size > Math.max(MAX_COLUMNS_AT_ONCE, 2 * names.size)
    if (!isFull && at < sample.length - 1) continue
    const own = [...indexes].sort((a, b) => a - b).map((index) => columns[index]!)
    yield { sample: sample.slice(start, at + 1), columns: own }
    indexes = new Set([0])
    start = at + 1
  }
}

function faultsOf(
  plain: DecodedRecord,
  typed: DecodedRecord,
  columns: readonly Column[],
  { syntax }: Format,
): Fault[] {
  if (typed.failure) {
    const { column: place } = typed.failure.error
    const column = place === undefined ? undefined : fieldAt(columns, `.${place}`)
    return [{ column, path: place?.slice(column?.name.length) ?? '' }]
  }
  if (typed.changes.length !== plain.changes.length) return [{ column: undefined, path: '' }]
  // Bytes hold any text, and a column of raw is one or the other.
  if (syntax === 'raw') return []
  return typed.changes.flatMap(({ row }, index) =>
    columns.flatMap((column) => {
      const { name, type } = column
      const untyped = getField(plain.changes[index]!.row, name) as Value
      const path = findDifference(untyped, row[name]!, type, syntax === 'csv')
      return path === undefined ? [] : { column, path }
    }),
  )
}
