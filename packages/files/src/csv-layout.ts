import { RowtailError } from '@rowtail/core'
import { didYouMean } from '@rowtail/core/internal'
import { csv } from '@rowtail/csv'
import { commonest, detectDelimiter, fieldSplitter } from '@rowtail/csv/internal'
import { csvLineEnds, type Piece } from './cut-pieces.js'
import type { FileLayout, Tell } from './file-layout.js'
import { csvGuess } from './guess.js'

/** What the caller knows of a CSV file. */
export interface CsvHints {
  /** The declared columns, which a header row is matched with. */
  readonly columns?: readonly string[] | undefined
  readonly delimiter?: string | undefined
  /** Whether there is a header row. Default: it is told from the rows. */
  readonly header?: boolean | undefined
}

const fold = (name: string): string =>
  name
    .trim()
    .toLowerCase()
    .replace(/[\s_-]+/g, '_')
const isData = (cell: string): boolean => /^\s*(?:[-+$€£(]?[\d.]|true$|false$)/i.test(cell)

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
  const declared = /^"?sep=(.)"?\r?$/im.exec(head.toString('latin1', 0, 10))?.[1]
  const delimiter =
    hints.delimiter ??
    declared ??
    detectDelimiter(linesOf(head, whole, ','))?.delimiter ??
    (forced ? ',' : undefined)
  if (delimiter === undefined) return undefined
  const split = fieldSplitter(delimiter)
  const isEmptyRow = (bytes: Buffer): boolean =>
    bytes.every((byte) => byte <= 32 || byte === delimiter.charCodeAt(0))
  const rows = linesOf(head, whole, delimiter)
    .filter((line) => !isEmptyRow(line))
    .map(split)

  const { titles, names } = findHeader(rows, hints)
  const skipped = titles + Number(names !== undefined)
  if (titles > Number(declared !== undefined))
    tell({ type: 'notice', message: 'the text above the header row was skipped' })
  if (names && !hints.columns && hints.header === undefined)
    tell({
      type: 'notice',
      message: 'the first row was taken for a header; --no-header reads it as data',
    })
  const order = names && hints.columns && columnOrder(names, hints.columns)
  const { encode } = csv({ fieldDelimiter: delimiter })

  // A space after every delimiter belongs to the layout, and not to the values.
  const cells = rows.slice(titles).flatMap((row) => row.slice(1))
  const spaced = cells.length > 0 && cells.every((cell) => cell.startsWith(' '))
  const guess = csvGuess(delimiter)

  let seen = 0
  function read({ bytes }: Piece): Uint8Array[] {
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

/** A title is a row above the header that has one cell, or fewer cells than the table. */
function findHeader(
  rows: readonly string[][],
  { columns, header }: CsvHints,
): { titles: number; names: string[] | undefined } {
  const [width = 0] = commonest(rows.map((row) => row.length).filter((length) => length > 1))
  const filled = (row: readonly string[]): number => row.filter((cell) => cell.trim() !== '').length
  const wanted = new Set(columns?.map(fold))
  const matching = rows
    .slice(0, 20)
    .findIndex(
      (row) =>
        row.filter((cell) => wanted.has(fold(cell))).length * 2 > Math.min(wanted.size, row.length),
    )
  const first =
    matching >= 0
      ? matching
      : Math.max(
          0,
          rows.findIndex((row) => row.length >= width && filled(row) > Math.min(1, width - 1)),
        )
  const [candidate = [], ...below] = rows.slice(first)
  const cells = candidate
    .slice(0, candidate.findLastIndex((cell) => cell.trim() !== '') + 1)
    .map((cell) => cell.trim())

  const wordy =
    cells.every((cell) => cell !== '' && !isData(cell)) && new Set(cells).size === cells.length
  const aboveData = cells.some(
    (_, index) =>
      below.length > 0 && below.filter((row) => isData(row[index] ?? '')).length * 2 > below.length,
  )
  const likeNames = cells.every(
    (cell, index) => /^[a-z_][a-z\d_]*$/.test(cell) && !below.some((row) => row[index] === cell),
  )
  const isHeader =
    header ??
    (matching >= 0 || (wordy && (aboveData || (likeNames && !columns && below.length > 0))))
  if (!isHeader) return { titles: 0, names: undefined }
  const names = cells.map((cell, index) =>
    cell === '' || cells.indexOf(cell) < index ? `${cell}f${index}` : cell,
  )
  return { titles: first, names }
}

/** Where each column stands in the file, or `undefined` if they are in order already. */
function columnOrder(names: readonly string[], columns: readonly string[]): number[] | undefined {
  const order = columns.map((column) =>
    names.includes(column) ? names.indexOf(column) : names.map(fold).indexOf(fold(column)),
  )
  // With as many names as columns and none in a wrong place, the positions decide.
  if (names.length === columns.length && order.every((from, index) => from === index || from < 0))
    return undefined
  const column = columns[order.indexOf(-1)]
  if (column === undefined) return order
  throw new RowtailError('MISSING_FIELD', "the file's header row has no such name", {
    column,
    hint: didYouMean(column, names) ?? `It has: ${names.join(', ')}.`,
  })
}
