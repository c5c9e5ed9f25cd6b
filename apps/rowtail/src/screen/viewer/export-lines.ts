import { writeFile } from 'node:fs/promises'
import { homedir } from 'node:os'
import { wrongCall } from '@rowtail/core/internal'
import { CaptureWriter } from '@rowtail/files'
import type { Scan } from '@rowtail/reader/internal'
import { JsonLines } from '../../print/json-lines.js'
import { createPrinter } from '../../print/print-changes.js'
import { counted } from '../../text/count.js'
import { changesOf, type Line } from '../state/line.js'
import type { RunningQuery } from '../state/running-query.js'

/** Asks the terminal to put bytes on the clipboard. */
export function copy(bytes: Uint8Array): void {
  process.stdout.write(`\x1b]52;c;${Buffer.from(bytes).toString('base64')}\x07`)
}

/** A line's changes as JSON, or else its value. */
export function lineContent(line: Line): Uint8Array {
  const printer = new JsonLines()
  for (const change of changesOf(line)) printer.add(line.decoded, change)
  return line.row ? printer.take() : (line.decoded.record.value ?? new Uint8Array())
}

/** Writes the lines to a new file, in the kind that its name ends in, and says what it wrote. */
export async function exportLines(
  { reader: { lines, read }, query }: RunningQuery,
  path: string,
  scan: Scan,
): Promise<string> {
  const all = Array.from({ length: lines.end - lines.first }, (_, index) =>
    lines.at(lines.first + index)!,
  )
  const save = (content: Uint8Array | string): Promise<void> =>
    writeFile(path.replace(/^~(?=$|[/\\])/, homedir), content, { flag: 'wx' }).catch(
      (error: NodeJS.ErrnoException) => {
        throw wrongCall(
          error.code === 'EEXIST'
            ? `${path} exists already, and was left as it is`
            : `${path} cannot be written: ${error.code}`,
        )
      },
    )
  if (/\.capture$/i.test(path)) {
    const records = [...new Set(all.map(({ decoded }) => decoded.record))]
    const capture = new CaptureWriter(scan.tables.schemas)
    await capture.add(records)
    await save(capture.take())
    return `Wrote ${counted(records.length, 'record')} to ${path}.`
  }
  const printer = await createPrinter(
    /\.csv$/i.test(path) ? 'csv' : 'jsonl',
    scan,
    read,
    query.state,
  )
  const changes = all.flatMap((line) => line.kept.map((change) => [line.decoded, change] as const))
  for (const [decoded, change] of changes) printer.add(decoded, change)
  await save(printer.take())
  return `Wrote ${counted(changes.length, 'row')} to ${path}.`
}
