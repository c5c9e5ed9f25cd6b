import { RowtailError } from '@rowtail/core'
import { csv } from './csv.js'

const DELIMITERS = [',', ';', '\t', '|', '\x01']

/** Splits one line into its fields. One that is not valid CSV has none. */
export function fieldSplitter(fieldDelimiter: string): (line: Uint8Array) => string[] {
  const codec = csv({ fieldDelimiter })
  return (line) => {
    try {
      return Object.values(codec.decode(line)[0]?.row ?? {}) as string[]
    } catch (error) {
      if (error instanceof RowtailError) return []
      throw error
    }
  }
}

export function commonest<T>(items: readonly T[]): readonly [item: T | undefined, count: number] {
  const counts = new Map<T, number>()
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1)
  return [...counts].reduce<readonly [T | undefined, number]>(
    (best, entry) => (entry[1] > best[1] ? entry : best),
    [undefined, 0],
  )
}

/** Signs that a line was written by a logger or a person, whatever its commas. */
function isProse(line: string, fields: readonly string[], delimiter: string): boolean {
  const unquoted = line.replace(/(?<=^|[,;|\t] ?)"(?:[^"]|"")*"/g, '')
  // JSON that is broken or cut off is no more CSV than whole JSON is.
  if (/^\s*(?:\[\s*)?\{\s*"/.test(line)) return true
  // A logger puts a comma before the milliseconds, and a space after them.
  if (delimiter === ',' && /\d\d:\d\d:\d\d,\d{3}(?:\]| +\S)/.test(unquoted)) return true
  if (/(?:^|[ [])(?:TRACE|DEBUG|INFO|WARN|WARNING|ERROR|FATAL)[\]:]? +[^\s,;|]/.test(unquoted))
    return true
  // The delimiter stands inside brackets, or inside quotes that open in the middle of a field.
  const open = (field: string, pair: string): boolean =>
    field.split(pair[0]!).length > field.split(pair[1]!).length
  if (
    unquoted
      .split(delimiter)
      .some((field) => open(field, '()') || open(field, '[]') || / "/.test(field))
  )
    return true
  // A sentence has a space after each mark, and several words to a clause.
  const spaced = fields.slice(1).every((field) => /^ \D/.test(field))
  return spaced && (fields[0]!.trim().includes(' ') || /[.!?]$/.test(line))
}

/**
 * The delimiter that cuts the lines into the same number of fields, with that number. A `file` may have
 * titles and spaces after its delimiters. Other lines are CSV only if nearly all agree.
 *
 * In a file, where a line ends depends on the delimiter, since only a quote at a field's start hides a line break.
 * `linesFor` then cuts it anew for each.
 */
export function detectDelimiter(
  usualLines: readonly Uint8Array[],
  file: boolean,
  linesFor: (delimiter: string) => readonly Uint8Array[] = () => usualLines,
): { delimiter: string; fields: number } | undefined {
  const candidates = DELIMITERS.flatMap((delimiter) => {
    const lines = linesFor(delimiter)
    const rows = lines.map(fieldSplitter(delimiter))
    const [fields = 0, agreeing] = commonest(
      rows.map((row) => row.length).filter((length) => length > 1),
    )
    if (agreeing === 0 || agreeing < lines.length * (file ? 0.5 : 0.75)) return []
    const padded = (row: readonly string[]): boolean =>
      (!file || lines.length < 3) && row.slice(1).every((field) => /^ \D/.test(field))
    const prose = rows.filter(
      (row, i) =>
        row.length > 1 &&
        (padded(row) ||
          isProse(new TextDecoder().decode(lines[i]!.subarray(0, 4096)), row, delimiter)),
    )
    // A header row is no sentence, and vouches for the rows under it.
    const headed =
      file &&
      rows[0]!.length === fields &&
      rows[0]!.every((name) => /^ ?[\p{L}_][\p{L}\d_]*$/u.test(name)) &&
      rows.length > 1
    if (!headed && prose.length * 2 > agreeing) return []
    // Where commas are decimal points, semicolons are the delimiter.
    const sure = fields > 2 || rows.every((row) => row.every((field) => !/\D,|,\D/.test(field)))
    const share = (agreeing * usualLines.length) / lines.length
    return { delimiter, fields, score: share + (delimiter !== ',' && sure ? 0.5 : 0) }
  })
  const commas = candidates.find(({ delimiter }) => delimiter === ',')
  const best = candidates.sort((a, b) => b.score - a.score || b.fields - a.fields)[0]
  // Flink puts semicolons between the elements of an array, inside a line of commas.
  return commas && best && best.score - commas.score < 1 && commas.fields > best.fields
    ? commas
    : best
}
