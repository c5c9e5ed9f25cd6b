import type { MessageEvent } from '@rowtail/core'
import { safeText } from '@rowtail/core/internal'
import { CurrentState } from '@rowtail/inspect'
import { readScan, type Scan, type TableReader } from '@rowtail/reader/internal'
import type { DecodedRecord } from '@rowtail/table'
import { reportNotice } from '../cli/report.js'
import { escapeControls } from '../text/escape-controls.js'
import { Coverage } from './coverage.js'
import { CsvLines } from './csv-lines.js'
import { Diagnostics } from './diagnostics.js'
import { JsonLines } from './json-lines.js'
import { openPipe } from './pipe.js'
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
  { selection }: Pick<TableReader, 'selection'>,
  withKey = false,
): Promise<Printer> {
  if (output === 'table') return new (await import('./table-lines.js')).TableLines()
  if (output === 'row') return new RowLines()
  return output === 'csv'
    ? new CsvLines(
        selection ? selection.names : tables.base.columns?.map(({ name }) => name),
        withKey,
      )
    : new JsonLines()
}

/** Streams a scan's changes, or its final state, to standard output, and gives the exit status. */
export async function printChanges(
  scan: Scan,
  output: Output,
  { state: fold, count }: Summary = {},
): Promise<number> {
  const state = fold ? new CurrentState() : undefined
  const range =
    state || count
      ? {
          ...scan.range,
          from: scan.searchFrom,
          until: scan.range.until ?? ({ at: 'end' } as const),
        }
      : scan.range
  const pipe = openPipe(
    range.until === undefined,
    output === 'jsonl' || output === 'row'
      ? escapeControls
      : (line) => safeText(line.replace(/\r$/, '')),
  )
  const diagnostics = new Diagnostics()
  const limit = (count ? undefined : scan.limit) ?? Infinity
  let [printed, found] = [0, 0]
  try {
    if (limit === 0) return 0
    const reader = readScan(scan, { signal: pipe.signal, onEvent: diagnostics.aboutSource }, range)
    const printer: Printer = count
      ? new (await import('./count-lines.js')).CountLines(output, scan.limit)
      : await createPrinter(output, scan, reader, fold)
    const coverage = new Coverage(scan, range, reader)
    const skims = output === 'jsonl' || output === 'row' || reader.selection !== undefined
    const print = (decoded: DecodedRecord): void => {
      const kept = reader.select(reader.filter(decoded))
      diagnostics.aboutFiltered(kept, reader)
      found += kept.changes.length || Number(kept.event !== undefined && reader.searches)
      for (const change of kept.changes) if (printed++ < limit) printer.add(kept, change)
    }
    for await (const batch of reader) {
      for (let index = 0; index < batch.length && printed < limit; index++) {
        const record = batch[index]!
        if (state) foldInto(state, reader.decode(record), reader, diagnostics)
        else if (!reader.passesOver(record))
          print(skims ? reader.skim(record) : reader.decode(record))
        if ((printer.size ?? 0) > WRITE_BYTES) await pipe.write(printer.take())
      }
      if (!state) await pipe.write(printer.take())
      if (printed >= limit) break
      coverage.afterBatch(found)
    }
    const rows = state?.rows() ?? []
    for (let from = 0; from < rows.length; from += CHUNK) {
      for (const decoded of rows.slice(from, from + CHUNK)) print({ ...decoded, notices: [] })
      await pipe.write(printer.take())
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

function foldInto(
  state: CurrentState,
  decoded: DecodedRecord,
  reader: TableReader,
  diagnostics: Diagnostics,
): void {
  const { record, event, notices } = decoded
  // The fold fills in what an update left out, or else says so itself.
  const kept =
    notices.length === 0
      ? decoded
      : { ...decoded, notices: notices.filter(({ code }) => code !== 'PARTIAL_ROW') }
  if (!event || !FOLDED.includes(event.type)) diagnostics.aboutRecord(kept)
  state.apply(decoded, reader.tableOf(record).schema?.primaryKey, reader.untyped(record))
}
