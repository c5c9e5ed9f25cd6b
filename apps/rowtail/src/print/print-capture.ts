import { CaptureWriter } from '@rowtail/files'
import { readScan, type Scan } from '@rowtail/reader/internal'
import { report } from '../cli/report.js'
import { escapeControls } from '../text/escape-controls.js'
import { Coverage } from './coverage.js'
import { Diagnostics } from './diagnostics.js'
import { openPipe } from './pipe.js'

/** Writes a scan's records byte for byte. They are decoded only to test a condition. */
export async function printCapture(scan: Scan): Promise<number> {
  const { range, tables, where, limit = Infinity } = scan
  const pipe = openPipe(range.until === undefined, escapeControls)
  const diagnostics = new Diagnostics()
  const capture = new CaptureWriter(tables.schemas)
  const reader = readScan(scan, { signal: pipe.signal, onEvent: diagnostics.aboutSource })
  const batches = where === undefined ? reader.records : reader
  const coverage = new Coverage(scan, range, reader)
  let [remaining, found] = [limit, 0]
  try {
    await pipe.write(capture.take())
    for await (const batch of remaining > 0 ? batches : []) {
      const kept = batch.filter((record) => {
        if (where === undefined) return ++reader.count > 0
        const decoded = reader.filter(reader.decode(record))
        diagnostics.aboutFiltered({ ...decoded, event: undefined }, reader)
        return reader.matches(decoded) && !decoded.failure
      })
      await capture.add(kept.slice(0, remaining))
      await pipe.write(capture.take())
      found += kept.length
      if ((remaining -= kept.length) <= 0) break
      coverage.afterBatch(found)
    }
    if (!pipe.signal.aborted && limit > 0) coverage.tell(found)
    if (capture.lacksSchemas)
      report(
        `notice: some records are in Confluent's framing; ${tables.schemas ? 'their schemas were not found, so the capture lacks them' : 'with --registry the capture would hold their schemas'}`,
      )
    return diagnostics.status
  } finally {
    pipe.close()
  }
}
