import { type Row, RowtailError } from '@rowtail/core'
import { isRow } from '@rowtail/core/internal'
import { parseFormula } from '@rowtail/sql'

/** Which records to show. */
export interface Search {
  /** A SQL condition. */
  readonly where?: string | undefined
  /** Text to find, in any letter case. */
  readonly text?: string | undefined
}

const LOOKS_LIKE_SQL =
  /[\w`'\])]\s*(?:[<>]=?|<>|!=)|\s=|=\s*['\d-]|\s(?:IS\s+(?:NOT\s+)?NULL|LIKE\s+'|IN\s*\(|BETWEEN\s.*\sAND\s)/i

/** Takes what was typed for a condition if it compares something, and else for plain text. Quotes force text. */
export function parseSearch(typed: string): Search {
  const text = typed.trim()
  if (/^"[^]*"$/.test(text)) return { text: text.slice(1, -1) }
  if (!LOOKS_LIKE_SQL.test(text)) return { text: text || undefined }
  try {
    parseFormula(text)
    return { where: text }
  } catch (error) {
    if (error instanceof RowtailError)
      throw error.with({
        position: undefined,
        hint: error.hint ?? 'Double quotes search for plain text.',
      })
    throw error
  }
}

/** A name as a condition must spell it. */
export function sqlName(name: string): string {
  try {
    const { expression } = parseFormula(name)
    if (expression.kind === 'name' && expression.name === name) return name
  } catch (error) {
    if (!(error instanceof RowtailError)) throw error
  }
  return `\`${name.replaceAll('`', '``')}\``
}

const MOST_PATHS = 2000

/** The names and paths that a condition on these rows could use. */
export function namesIn(rows: readonly Row[]): string[] {
  const paths = new Set<string>()
  let level: (readonly [string, Row])[] = rows.map((row) => ['', row])
  while (level.length > 0)
    level = level.flatMap(([start, row]) =>
      Object.entries(row).flatMap(([name, value]) => {
        if (paths.size >= MOST_PATHS) return []
        const path = start + sqlName(name)
        paths.add(path)
        return isRow(value) ? [[`${path}.`, value] as const] : []
      }),
    )
  return [
    ...new Set([
      ...paths,
      ...['key', 'headers', 'kind', 'partition', 'offset', 'timestamp'].map(sqlName),
    ]),
  ]
}
