import { showText } from '@rowtail/core/internal'
import { csv } from '@rowtail/csv'
import { detectDelimiter, fieldSplitter } from '@rowtail/csv/internal'
import { columnOrder, type CsvHints, findHeading, foldName } from './csv-header.js'
import { csvLineEnds, type Piece } from './cut-pieces.js'
import type { FileLayout, Tell } from './file-layout.js'
import { csvGuess } from './guess.js'

/** Cuts the head into CSV lines, as the whole file will be. */
function linesOf(head: Buffer, whole: boolean, delimiter: string): Buffer[] {
  const findEnd = csvLineEnds(delimiter.charCodeAt(0))
  const lines: Buffer[] = []
  let from = 0
  for (let end; lines.length < 200 && (end = findEnd(head, from)) >= 0; from = end + 1)
    lines.push(head.subarray(from, end))
  if (whole && lines.length < 200) lines.push(head.subarray(from))
  return lines
    .map((line) => line.subarray(Number(line[0] === 10)))
    .filter((line) => line.toString().trim() !== '')
}

/** A CSV file as a spreadsheet saves it. Unless `forced`, text that has no delimiter gives `undefined`. */
export function csvLayout(
  head: Buffer,
  whole: boolean,
  hints: CsvHints,
  forced: boolean,
  tell: Tell,
): FileLayout | undefined {
  const lines = linesOf(head, whole, ',')
  const declared = /^"?sep=(.)"?\r?$/im.exec(head.toString('latin1', 0, 10))?.[1]
  const delimiter =
    hints.delimiter ??
    declared ??
    detectDelimiter(lines, true, (tried) => linesOf(head, whole, tried))?.delimiter ??
    (forced ||
    (hints.columns?.length === 1 &&
      foldName(`${lines[0]?.toString()}`.replaceAll('"', '')) === foldName(hints.columns[0]!))
      ? ','
      : undefined)
  if (delimiter === undefined) return undefined
  const split = fieldSplitter(delimiter)
  const isEmptyRow = (bytes: Buffer): boolean =>
    bytes.every((byte) => byte <= 32 || byte === delimiter.charCodeAt(0))
  const rows = linesOf(head, whole, delimiter)
    .filter((line) => !isEmptyRow(line))
    .map(split)

  const notify = (message: string): void => tell({ type: 'notice', message })
  const { titles, names, doubtful, mayHaveTitles } = findHeading(rows, hints)
  const skipped = titles + Number(names !== undefined)
  const above = rows
    .slice(Number(declared !== undefined), titles)
    .flat()
    .filter(Boolean)
    .join(' ')
  if (above) notify(`the text above the header row was skipped: ${showText(above)}`)
  if (mayHaveTitles)
    notify(
      'every row was taken for data, but the second may be a header under a row of titles; --columns with its names reads it as one',
    )
  else if (doubtful)
    notify(
      names
        ? 'the first row was taken for a header; --no-header reads it as data'
        : 'the first row was taken for data; --header reads it as names',
    )
  const order = names && hints.columns && columnOrder(names, hints.columns, notify)
  const { encode } = csv({ fieldDelimiter: delimiter })

  // A space after every delimiter belongs to the layout, and not to the values.
  const cells = rows.slice(titles).flatMap((row) => row.slice(1))
  const unquoted = cells.filter((cell) => !cell.includes(delimiter) && !/["\n]/.test(cell))
  const spaced = unquoted.length > 0 && unquoted.every((cell) => cell.startsWith(' '))
  if (spaced) notify('a space follows every delimiter, and was left out of the values')
  const guess = csvGuess(delimiter)
  let [seen, blank] = [0, 0]
  function read({ bytes, line }: Piece): Uint8Array[] {
    if (isEmptyRow(bytes) && seen >= skipped && blank++ === 0)
      notify(`line ${line} has only empty cells, and such rows were skipped`)
    if (isEmptyRow(bytes) || seen++ < skipped) return []
    const fields = order && split(bytes)
    // A row of the wrong length is left for the codec to refuse.
    if (!fields || fields.length < names.length || fields.slice(names.length).join('') !== '')
      return [bytes]
    return [
      encode({ row: Object.fromEntries(order.map((from, index) => [`f${index}`, fields[from]])) }),
    ]
  }
  return {
    kind: 'csv',
    findEnd: csvLineEnds(delimiter.charCodeAt(0)),
    read,
    guess: spaced ? { ...guess, options: { ...guess.options, 'csv.trim-spaces': 'true' } } : guess,
    names,
  }
}
