import { writeFile } from 'node:fs/promises'
import type { Change } from '@rowtail/core'
import { wrongCall } from '@rowtail/core/internal'
import { CaptureWriter } from '@rowtail/files'
import type { Scan } from '@rowtail/reader/internal'
import { JsonLines } from '../../print/json-lines.js'
import { createPrinter } from '../../print/print-changes.js'
import { counted } from '../../text/count.js'
import type { Lines } from '../state/line-buffer.js'
import type { Line } from '../state/line.js'

function changesOf({ decoded, row, before }: Line): Change[] {
  return decoded.changes.filter((change) => change.row === row || change.row === before)
}

/** Asks the terminal to put a line on the clipboard: its changes as JSON, or else its value. */
export function copyLine(line: Line): void {
  const printer = new JsonLines()
  for (const change of changesOf(line)) printer.add(line.decoded, change)
  const bytes = line.row ? printer.take() : (line.decoded.record.value ?? [])
  process.stdout.write(`\x1b]52;c;${Buffer.from(bytes).toString('base64')}\x07`)
}

/** Writes the lines to a new file, in the kind that its name ends in, and says what it wrote. */
export async function exportLines(lines: Lines, path: string, scan: Scan): Promise<string> {
  const all = Array.from({ length: lines.end - lines.first }, (_, index) =>
    lines.at(lines.first + index)!,
  )
  const save = (content: Uint8Array | string): Promise<void> =>
    writeFile(path, content, { flag: 'wx' }).catch((error: NodeJS.ErrnoException) => {
      throw wrongCall(
        error.code === 'EEXIST'
          ? `${path} exists already, and was left as it is`
          : `${path} cannot be written: ${error.code}`,
      )
    })
  if (/\.capture$/i.test(path)) {
    const records = [...new Set(all.map(({ decoded }) => decoded.record))]
    const capture = new CaptureWriter(scan.tables.schemas)
    await capture.add(records)
    await save(capture.take())
    return `Wrote ${counted(records.length, 'record')} to ${path}.`
  }
  const printer = await createPrinter(/\.csv$/i.test(path) ? 'csv' : 'jsonl', scan)
  const changes = all.flatMap((line) =>
    changesOf(line).map((change) => [line.decoded, change] as const),
  )
  for (const [decoded, change] of changes) printer.add(decoded, change)
  await save(printer.take())
  return `Wrote ${counted(changes.length, 'row')} to ${path}.`
}
