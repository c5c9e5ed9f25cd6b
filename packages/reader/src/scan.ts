import type { Start } from '@rowtail/core'
import type { TopicTables } from './detect/topic-tables.js'
import type { ReadControls } from './source/record-stream.js'
import type { Range, Source } from './source/source.js'
import { type Question, TableReader } from './table-reader.js'

/** What to read, and how: a source, a table for each of its topics, a range and a condition. */
export interface Scan extends Question {
  readonly source: Source
  readonly tables: TopicTables
  readonly range: Range
  /** Whether nobody chose the start, which leaves out all but a topic's last records. */
  readonly startIsDefault?: boolean
  /** Where a search or a fold begins: the start that the user chose, or else the earliest record. */
  readonly searchFrom: Start

  readonly limit?: number | undefined
}

/** Starts one read of a scan. `changes` replace parts of its range, or its condition. */
export function readScan(
  { source, tables, range, where: usual, grep, select }: Scan,
  controls: ReadControls,
  {
    where = usual,
    sought,
    thorough,
    ...changes
  }: Partial<Range> & Pick<Scan, 'where' | 'sought' | 'thorough'> = {},
): TableReader {
  return new TableReader(source.read({ ...range, ...changes }, controls), tables, {
    where,
    grep,
    select,
    sought,
    thorough,
  })
}
