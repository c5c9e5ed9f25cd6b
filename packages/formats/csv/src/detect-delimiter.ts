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

/** The delimiter that cuts most lines into the same number of fields, with that number. */
export function detectDelimiter(
  lines: readonly Uint8Array[],
): { delimiter: string; fields: number } | undefined {
  const candidates = DELIMITERS.flatMap((delimiter) => {
    const rows = lines.map(fieldSplitter(delimiter))
    const [fields = 0, agreeing] = commonest(
      rows.map((row) => row.length).filter((length) => length > 1),
    )
    // Prose has a space after each comma, and words on both sides.
    const prose =
      delimiter === ',' &&
      rows.every(
        (row) => row.slice(1).every((field) => /^ \D/.test(field)) && row[0]?.includes(' '),
      )
    // Where commas are decimal points, semicolons are the delimiter.
    const score =
      agreeing +
      (delimiter === ',' ? 0 : 0.5) *
        Number(fields > 2 || rows.every((row) => row.every((field) => !/\D,|,\D/.test(field))))
    return agreeing >= lines.length * 0.5 && agreeing > 0 && !prose
      ? [{ delimiter, fields, score }]
      : []
  })
  const commas = candidates.find(({ delimiter }) => delimiter === ',')
  const best = candidates.sort((a, b) => b.score - a.score || b.fields - a.fields)[0]
  // Flink puts semicolons between the elements of an array, inside a line of commas.
  return commas && best && best.score - commas.score < 1 && commas.fields > best.fields
    ? commas
    : best
}
