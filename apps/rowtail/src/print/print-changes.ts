import type { MessageEvent } from '@rowtail/core'
import { safeText } from '@rowtail/core/internal'
import { stateForScan } from '@rowtail/inspect/internal'
import {
  type ReadResult,
  readScan,
  type Scan,
  type ScanRead,
  untilEnd,
} from '@rowtail/reader/internal'
import type { DecodedRecord } from '@rowtail/table'
import { reportNotice } from '../cli/report.js'
import { escapeControls } from '../text/escape-controls.js'
import { Coverage } from './coverage.js'
import { CsvLines } from './csv-lines.js'
import { Diagnostics } from './diagnostics.js'
import { JsonLines } from './json-lines.js'
import { openOutput } from './standard-output.js'
import type { Output, Printer } from './printer.js'
import { RowLines } from './row-lines.js'

/** What to make of the changes before they are printed. */
export interface Summary {
  /** Fold them into the latest row of each key. */
  readonly state?: boolean | undefined
  /** Count equal rows. The limit then applies to the counts. */
  readonly count?: boolean | undefined
}

const CHUNK = 4096
/** A pipe takes this much at once, so that its reader works while the next lines are made. */
const WRITE_BYTES = 48 * 1024

export async function createPrinter(
  output: Output,
  { tables }: Pick<Scan, 'tables'>,
  { selects, selectedNames }: ScanRead,
  withKey = false,
): Promise<Printer> {
  if (output === 'table') return new (await import('./table-lines.js')).TableLines()
  if (output === 'row') return new RowLines()
  return output === 'csv'
    ? new CsvLines(selects ? selectedNames : tables.base.columns?.map(({ name }) => name), withKey)
    : new JsonLines()
}

/** Streams a scan's changes, or its final state, to standard output, and gives the exit status. */
export async function printChanges(
  scan: Scan,
  output: Output,
  { state: fold, count }: Summary = {},
): Promise<number> {
  const state = fold ? stateForScan() : undefined
  const range = state || count ? untilEnd({ ...scan.range, from: scan.searchFrom }) : scan.range
  const pipe = openOutput(
    range.until === undefined,
    output === 'jsonl' || output === 'row'
      ? escapeControls
      : (line) => safeText(line.replace(/\r$/, '')),
  )
  const diagnostics = new Diagnostics()
  let found = 0
  try {
    if (scan.limit === 0 && !count) return 0
    const read = readScan(scan, {
      signal: pipe.signal,
      onEvent: diagnostics.aboutSource,
      range,
      limit: count ? undefined : scan.limit,
      needs: !count && (output === 'jsonl' || output === 'row') ? 'json' : 'values',
      fold: state,
    })
    const printer: Printer = count
      ? new (await import('./count-lines.js')).CountLines(output, scan.limit)
      : await createPrinter(output, scan, read, fold)
    const coverage = new Coverage(scan, range, read)
    const print = ({ decoded }: ReadResult): void => {
      diagnostics.aboutRecord(decoded, read.searches)
      found += decoded.changes.length || Number(decoded.event !== undefined && read.searches)
      for (const change of decoded.changes) printer.add(decoded, change)
    }
    for await (const batch of read) {
      for (const result of batch) {
        if (state) tellOfFolded(result.decoded, diagnostics)
        else print(result)
        if ((printer.size ?? 0) > WRITE_BYTES) await pipe.write(printer.take())
      }
      if (!state) await pipe.write(printer.take())
      if (!read.isAtLimit) coverage.afterBatch(found)
    }
    let foldedRows = 0
    for (const result of read.foldedResults()) {
      print(result)
      foldedRows++
      if (foldedRows % CHUNK === 0) await pipe.write(printer.take())
    }
    if (pipe.signal.aborted) return diagnostics.status
    await pipe.write(printer.take())
    await pipe.write(printer.finish?.() ?? '')
    await pipe.close()
    for (const doubt of state?.doubts() ?? []) reportNotice(doubt)
    coverage.tell(found, fold || count)
    return diagnostics.status
  } finally {
    await pipe.close()
  }
}

/** In a fold, these events have done their work and need no remark. */
const FOLDED: readonly MessageEvent['type'][] = ['tombstone', 'truncate', 'patch']

function tellOfFolded(decoded: DecodedRecord, diagnostics: Diagnostics): void {
  const { event, notices } = decoded
  if (event && FOLDED.includes(event.type)) return
  // The fold fills in what an update left out, or else says so itself.
  diagnostics.aboutRecord({
    ...decoded,
    notices: notices.filter(({ code }) => code !== 'PARTIAL_ROW'),
  })
}
