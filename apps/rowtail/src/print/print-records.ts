import type { KafkaRecord } from '@rowtail/core'
import { safeText } from '@rowtail/core/internal'
import { CaptureWriter } from '@rowtail/files'
import { describePosition, readScan, type Scan } from '@rowtail/reader/internal'
import { reportNotice } from '../cli/report.js'
import { escapeControls } from '../text/escape-controls.js'
import { Coverage } from './coverage.js'
import { Diagnostics } from './diagnostics.js'
import { openPipe } from './pipe.js'

interface RecordPrinter {
  print(records: readonly KafkaRecord[]): Promise<Uint8Array> | Uint8Array
  /** Makes one line harmless on a terminal. */
  readonly guard: (line: string) => string
  /** What the output does not show, a line each. */
  doubts(): string[]
}

function capturePrinter({ tables }: Scan): RecordPrinter {
  const capture = new CaptureWriter(tables.schemas)
  const cause = tables.schemas
    ? 'their schemas were not found, so the capture lacks them'
    : 'with --registry the capture would hold their schemas'
  return {
    print: async (records) => (await capture.add(records), capture.take()),
    guard: escapeControls,
    doubts: () =>
      capture.lacksSchemas ? [`some records are in Confluent's framing; ${cause}`] : [],
  }
}

/** A line break follows each value, but for a single one that goes to a file or a pipe. */
function valuePrinter({ limit }: Scan): RecordPrinter {
  const ending = Buffer.from(limit === 1 && !process.stdout.isTTY ? '' : '\n')
  const told = new Set<string>()
  const bytesOf = (record: KafkaRecord): Uint8Array[] => {
    const { value } = record
    const doubt = !value
      ? 'a tombstone prints as an empty value'
      : ending.length > 0 &&
        value.includes(10) &&
        'the value holds a line break, so lines are not records'
    if (doubt && !told.has(doubt) && told.add(doubt))
      reportNotice(`${describePosition(record)}: ${doubt} (told once)`)
    return value ? [value, ending] : [ending]
  }
  return {
    print: (records) => Buffer.concat(records.flatMap(bytesOf)),
    guard: safeText,
    doubts: () => [],
  }
}

/** Writes a scan's records or their values byte for byte. They are decoded only for a search. */
export async function printRecords(scan: Scan, output: 'capture' | 'value'): Promise<number> {
  const { range, limit = Infinity } = scan
  const printer = output === 'capture' ? capturePrinter(scan) : valuePrinter(scan)
  const pipe = openPipe(range.until === undefined, printer.guard)
  const diagnostics = new Diagnostics()
  const reader = readScan(scan, { signal: pipe.signal, onEvent: diagnostics.aboutSource })
  const batches = reader.searches ? reader : reader.records
  const coverage = new Coverage(scan, range, reader)
  let [remaining, found] = [limit, 0]
  try {
    await pipe.write(await printer.print([]))
    for await (const batch of remaining > 0 ? batches : []) {
      const kept = batch.filter((record) => {
        if (!reader.searches) return ++reader.count > 0
        if (reader.passesOver(record)) return false
        const decoded = reader.filter(reader.decode(record))
        diagnostics.aboutFiltered({ ...decoded, event: undefined }, reader)
        return reader.matches(decoded) && !decoded.failure
      })
      await pipe.write(await printer.print(kept.slice(0, remaining)))
      found += kept.length
      if ((remaining -= kept.length) <= 0) break
      coverage.afterBatch(found)
    }
    await pipe.close()
    if (!pipe.signal.aborted && limit > 0) coverage.tell(found)
    for (const doubt of printer.doubts()) reportNotice(doubt)
    return diagnostics.status
  } finally {
    await pipe.close()
  }
}
