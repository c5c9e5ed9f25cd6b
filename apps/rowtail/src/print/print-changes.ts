import type { Change } from '@rowtail/core'
import { safeText } from '@rowtail/core/internal'
import { CurrentState } from '@rowtail/inspect'
import { readScan, type Scan } from '@rowtail/reader/internal'
import type { DecodedRecord } from '@rowtail/table'
import { escapeControls } from '../text/escape-controls.js'
import { CsvLines } from './csv-lines.js'
import { Diagnostics } from './diagnostics.js'
import { JsonLines } from './json-lines.js'
import { openPipe } from './pipe.js'

export type Output = 'jsonl' | 'csv' | 'table'

/** Collects changes as text. */
export interface Printer {
  add(decoded: DecodedRecord, change: Change): void
  take(): Uint8Array | string
}

const CHUNK = 4096

export async function createPrinter(
  output: Output,
  { tables }: Pick<Scan, 'tables'>,
): Promise<Printer> {
  if (output === 'table') return new (await import('./table-lines.js')).TableLines()
  return output === 'csv'
    ? new CsvLines(tables.base.columns?.map(({ name }) => name))
    : new JsonLines()
}

/** Streams a scan's changes, or its final state, to standard output, and gives the exit status. */
export async function printChanges(scan: Scan, output: Output, fold?: boolean): Promise<number> {
  const state = fold ? new CurrentState() : undefined
  const range = state
    ? { ...scan.range, from: scan.searchFrom, until: scan.range.until ?? ({ at: 'end' } as const) }
    : scan.range
  const pipe = openPipe(
    range.until === undefined,
    output === 'jsonl' ? escapeControls : (line) => safeText(line.replace(/\r$/, '')),
  )
  const diagnostics = new Diagnostics()
  const printer = await createPrinter(output, scan)
  let remaining = scan.limit ?? Infinity
  const print = (decoded: DecodedRecord): void => {
    diagnostics.aboutRecord(decoded)
    for (const change of decoded.changes) if (remaining-- > 0) printer.add(decoded, change)
  }
  try {
    if (remaining === 0) return 0
    const reader = readScan(scan, { signal: pipe.signal, onEvent: diagnostics.aboutSource }, range)
    for await (const batch of reader) {
      for (let index = 0; index < batch.length && remaining > 0; index++) {
        const decoded = reader.decode(batch[index]!)
        if (!state) print(reader.filter(decoded))
        else {
          // In a fold, a tombstone has done its work and needs no remark.
          if (decoded.event?.type !== 'tombstone') diagnostics.aboutRecord(decoded)
          state.apply(decoded, reader.tableOf(decoded.record).schema?.primaryKey)
        }
      }
      if (!state) await pipe.write(printer.take())
      if (remaining <= 0) break
    }
    const rows = state?.rows() ?? []
    for (let from = 0; from < rows.length; from += CHUNK) {
      for (const decoded of rows.slice(from, from + CHUNK)) print(reader.filter(decoded))
      await pipe.write(printer.take())
    }
    return diagnostics.status
  } finally {
    pipe.close()
  }
}
