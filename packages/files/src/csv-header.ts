import { RowtailError } from '@rowtail/core'
import { didYouMean } from '@rowtail/core/internal'
import { commonest } from '@rowtail/csv/internal'

/** What the caller knows of a CSV file. */
export interface CsvHints {
  /** The declared columns, which a header row is matched with. */
  readonly columns?: readonly string[] | undefined
  /** Those of them that hold text, where a word is data like any other. */
  readonly textColumns?: readonly string[] | undefined
  readonly delimiter?: string | undefined
  /** Whether there is a header row. Default: it is told from the rows. */
  readonly header?: boolean | undefined
}

/** What stands above a file's rows. */
export interface CsvHeading {
  /** How many rows stand above the header. */
  readonly titles: number
  readonly names: string[] | undefined
  /** Whether the first row could be read either way. */
  readonly doubtful: boolean
  /** Whether the second row may be the header, under titles. Data with an empty cell looks the same, so both are kept. */
  readonly mayHaveTitles?: boolean
}

type Cells = readonly string[]

const DATA = /^\s*(?:[-+$€£¥(]* ?[\d.][\d\s.,:/'TZ+e%)€$-]*|true|false|\S+@\S+\.\w+)\s*$/i
const CODE = /\d\p{L}+\d|^\d/u
const USUAL_NAME =
  /(?:^|_)(?:id|key|name|title|type|status|date|time|timestamp|value|amount|price|total|count|code|email|phone|city|country|address|description|category|user|customer|product)$/

export const foldName = (name: string): string =>
  name
    .trim()
    .toLowerCase()
    .replace(/[\s_-]+/g, '_')

const filled = (row: Cells): number => row.filter((cell) => cell.trim() !== '').length

function isWord(cell: string, index: number): boolean {
  return cell === '' ? index === 0 : !DATA.test(cell) && !CODE.test(cell)
}

/**
 * Whether the first row may title groups of columns, above the real header. A spreadsheet saves a merged
 * cell as its text and then empty cells, so such a row is words with gaps, over a row of words with none.
 */
function mayBeGroupTitles(
  [titles = [], names = [], ...below]: readonly Cells[],
  hints: CsvHints,
): boolean {
  const trimmed = names.map((cell) => cell.trim())
  const hasGap = trimmed.some((name, at) => at > 0 && name !== '' && !titles[at]?.trim())
  return (
    hasGap &&
    below.length > 0 &&
    titles.every((cell) => !DATA.test(cell) || PERIOD.test(cell.trim())) &&
    trimmed.every(isWord) &&
    standsOut(trimmed, below, hints)
  )
}

/** A title is a row above the header that has one cell, or fewer cells than the table. */
export function findHeading(rows: readonly Cells[], hints: CsvHints): CsvHeading {
  const [width = 1] = commonest(rows.map((row) => row.length).filter((length) => length > 1))
  const wanted = new Set(hints.columns?.map(foldName))
  const matches = (row: Cells): number => row.filter((cell) => wanted.has(foldName(cell))).length
  // pandas and R leave the name of their index empty.
  const isFull = (row: Cells): boolean =>
    row.length >= width && filled(row) + Number(row[0] === '') >= Math.min(2, width)
  const firstFull = Math.max(0, rows.findIndex(isFull))
  const matching = rows
    .slice(0, 20)
    .findIndex(
      (row, index) =>
        matches(row) * 2 > Math.min(wanted.size, row.length) &&
        (index <= firstFull || matches(row) > 1),
    )
  const first = matching >= 0 ? matching : firstFull
  const [candidate = [], ...below] = rows.slice(first)
  const used = (cell: string, index: number): boolean =>
    cell.trim() !== '' || below.some((row) => row[index]?.trim())
  const cells = candidate.slice(0, candidate.findLastIndex(used) + 1).map((cell) => cell.trim())
  const mayBeNames = below.length > 0 && new Set(cells).size === cells.length
  const wordy = mayBeNames && cells.every(isWord)
  const isHeader =
    hints.header ??
    (matching >= 0 || (wordy && (matches(cells) > 0 || standsOut(cells, below, hints))))
  const hasLabels = mayBeNames && areColumnLabels(cells, below)
  const repeatsName = below.length > 0 && cells.every(isWord) && standsOut(cells, below, hints)
  const doubtful = hints.header === undefined && matching < 0 && (wordy || hasLabels || repeatsName)
  if (!isHeader) {
    const mayHaveTitles = hints.header === undefined && mayBeGroupTitles(rows.slice(first), hints)
    return { titles: 0, names: undefined, doubtful, mayHaveTitles }
  }
  return { titles: first, names: distinctNames(cells), doubtful }
}

/** An empty or repeated name gets its position, and underscores until no other cell has that name. */
function distinctNames(cells: Cells): string[] {
  const taken = new Set(cells)
  const seen = new Set([''])
  return cells.map((cell, index) => {
    if (!seen.has(cell)) {
      seen.add(cell)
      return cell
    }
    let name = `${cell}f${index}`
    while (taken.has(name)) name += '_'
    taken.add(name)
    return name
  })
}

/** A year, alone or with its month, quarter, week or day. */
const PERIOD =
  /^(?:(?:Q[1-4]|H[12]|FY|\d\d?)[-/. ]?)?(?:19|20)\d\d(?:[-/. ]?(?:Q[1-4]|H[12]|W\d\d?|\d\d?(?:[-/.]\d\d?)?))?$/i

/**
 * Whether a row may name its columns though it holds numbers. A table that is laid out by period has such a
 * header, as has one whose columns are numbered. The rows below it then look different.
 */
function areColumnLabels(cells: Cells, below: readonly Cells[]): boolean {
  const places = cells.flatMap((cell, index) => (isWord(cell, index) ? [] : [index]))
  const arePeriods = (row: Cells): boolean =>
    places.every((at) => PERIOD.test(row[at]?.trim() ?? ''))
  const areNumbered = (row: Cells): boolean =>
    places.length >= 3 &&
    places.every((at, step) => Number(row[at]) === Number(row[places[0]!]) + step)
  return [arePeriods, areNumbered].some((test) => test(cells) && !below.some(test))
}

/** Whether a row of words differs from those below it as names do. */
function standsOut(
  cells: Cells,
  below: readonly Cells[],
  { columns, textColumns = [] }: CsvHints,
): boolean {
  const mostly = (index: number, pattern: RegExp): boolean => {
    const values = below.flatMap((row) => row[index]?.trim() || [])
    return values.filter((cell) => pattern.test(cell)).length * 2 > values.length
  }
  // With declared columns, only a word that its column could not hold is a name.
  if (columns)
    return cells.some((_, i) => mostly(i, DATA) && !textColumns.includes(columns[i] ?? ''))
  if (
    cells.some(
      (cell, i) =>
        mostly(i, DATA) ||
        (USUAL_NAME.test(foldName(cell)) && !below.some((row) => row[i] === cell)),
    )
  )
    return true
  return (
    cells.every((cell) => /^[a-z_][a-z\d_]*$/.test(cell)) &&
    cells.some((_, i) => mostly(i, /[^a-z\d_-]/))
  )
}

/** Where each column stands in the file, or `undefined` if they are read by position. */
export function columnOrder(
  names: Cells,
  columns: Cells,
  notify: (message: string) => void,
): number[] | undefined {
  const order = columns.map((column) =>
    names.includes(column) ? names.indexOf(column) : names.map(foldName).indexOf(foldName(column)),
  )
  // With as many names as columns and none in a wrong place, the positions decide.
  if (names.length === columns.length && order.every((from, index) => from === index || from < 0)) {
    const renamed = names.flatMap((name, index) =>
      order[index]! < 0 ? `${name} as ${columns[index]}` : [],
    )
    if (renamed.length > 0)
      notify(`the header names other fields, so they were read by position: ${renamed.join(', ')}`)
    return undefined
  }
  const column = columns[order.indexOf(-1)]
  if (column !== undefined)
    throw new RowtailError('MISSING_FIELD', "the file's header row has no such name", {
      column,
      hint: didYouMean(column, names) ?? `It has: ${names.join(', ')}.`,
    })
  const unused = names.filter((_, index) => !order.includes(index))
  if (unused.length > 0) notify(`no column takes these fields of the file: ${unused.join(', ')}`)
  return order
}
