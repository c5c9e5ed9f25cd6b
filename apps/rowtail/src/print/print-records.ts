import type { KafkaRecord } from '@rowtail/core'
import { type NoticeLog, safeText } from '@rowtail/core/internal'
import { CaptureWriter } from '@rowtail/files'
import { type ReadResult, readScan, type Scan, tellOnceAt } from '@rowtail/reader/internal'
import { reportNotice } from '../cli/report.js'
import { escapeControls } from '../text/escape-controls.js'
import { Coverage } from './coverage.js'
import { Diagnostics } from './diagnostics.js'
import { openOutput } from './standard-output.js'

interface RecordPrinter {
  print(records: readonly KafkaRecord[]): Promise<Uint8Array> | Uint8Array
  /** Makes one line harmless on a terminal. */
  readonly guard: (line: string) => string
  /** What the output does not show, a line each. */
  doubts(): string[]
}

const LINE_FEED = 10

function capturePrinter({ tables }: Scan): RecordPrinter {
  const capture = new CaptureWriter(tables.schemas)
  const cause = tables.schemas
    ? 'their schemas were not found, so the capture lacks them'
    : 'with --registry the capture would hold their schemas'
  return {
    async print(records) {
      await capture.add(records)
      return capture.take()
    },
    guard: escapeControls,
    doubts: () =>
      capture.lacksSchemas ? [`some records are in Confluent's framing; ${cause}`] : [],
  }
}

/** A line break follows each value, but for a single one that goes to a file or a pipe. */
function valuePrinter({ limit }: Scan, notices: NoticeLog): RecordPrinter {
  const ending = Buffer.from(limit === 1 && !process.stdout.isTTY ? '' : '\n')
  const bytesOf = (record: KafkaRecord): Uint8Array[] => {
    const { value } = record
    if (!value) tellOnceAt(notices, record, 'a tombstone prints as an empty value (told once)')
    else if (ending.length > 0 && value.includes(LINE_FEED))
      tellOnceAt(
        notices,
        record,
        'the value holds a line break, so lines are not records (told once)',
      )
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
  const { range } = scan
  const diagnostics = new Diagnostics()
  const printer =
    output === 'capture' ? capturePrinter(scan) : valuePrinter(scan, diagnostics.notices)
  const pipe = openOutput(range.until === undefined, printer.guard)
  const read = readScan(scan, { signal: pipe.signal, onEvent: diagnostics.aboutSource })
  const coverage = new Coverage(scan, range, read)
  // A record with no row is printed like any other here, so only failures and notices are told.
  const tell = ({ decoded }: ReadResult): void => {
    if (decoded.failure || decoded.notices.length > 0)
      diagnostics.aboutRecord({ ...decoded, event: undefined })
  }
  let found = 0
  try {
    await pipe.write(await printer.print([]))
    for await (const records of read.records(tell)) {
      await pipe.write(await printer.print(records))
      found += records.length
      if (!read.isAtLimit) coverage.afterBatch(found)
    }
    await pipe.close()
    if (!pipe.signal.aborted && scan.limit !== 0) coverage.tell(found)
    for (const doubt of printer.doubts()) reportNotice(doubt)
    return diagnostics.status
  } finally {
    await pipe.close()
  }
}
