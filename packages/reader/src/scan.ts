import type { Start } from '@rowtail/core'
import type { TopicTables } from './detect/topic-tables.js'
import type { ScanOptions } from './options/scan-options.js'
import type { ReadRequest } from './read/read-request.js'
import { ScanRead } from './read/scan-read.js'
import type { ReadControls } from './source/record-stream.js'
import type { Range, Source } from './source/source.js'

/** What the user has asked to read: a source, a table for each of its topics, a range and a search. */
export interface Scan extends Pick<ScanOptions, 'where' | 'grep' | 'select' | 'limit'> {
  readonly source: Source
  readonly tables: TopicTables
  readonly range: Range
  /** Whether nobody chose the start, which leaves out all but a topic's last records. */
  readonly startIsDefault?: boolean
  /** Where a search or a fold begins: the start that the user chose, or else the earliest record. */
  readonly searchFrom: Start
}

/** What one consumer adds to a scan. Its `where` and `texts` hold as well as the scan's own. The rest replace the scan's. */
export interface ScanRequest extends ReadRequest, ReadControls {
  readonly range?: Range | undefined
}

/** Starts one read of a scan. */
export function readScan(scan: Scan, request: ScanRequest): ScanRead {
  const { range = scan.range, signal, onEvent, texts = [] } = request
  const conditions = [scan.where, request.where].filter((text) => text !== undefined)
  // A condition may end in a comment, which the line break closes.
  const where = conditions.length > 1 ? `(${conditions.join('\n) AND (')}\n)` : conditions[0]
  return new ScanRead(scan.source.read(range, { signal, onEvent }), scan.tables, {
    select: scan.select,
    limit: scan.limit,
    ...request,
    where,
    texts: scan.grep === undefined ? texts : [...texts, scan.grep],
  })
}

/** A range that stops at the end of the topic, unless it has a stop of its own. */
export function untilEnd(range: Range): Range {
  return { ...range, until: range.until ?? { at: 'end' } }
}
