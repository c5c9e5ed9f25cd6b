import { type Column, RowtailError } from '@rowtail/core'
import { isNumeric, showText } from '@rowtail/core/internal'
import { compileFieldsEncoder } from './encode-fields.js'
import type { CsvSettings } from './options.js'

/** Flink quotes longer text without looking at it. */
const LONGEST_UNQUOTED = 24

/** Writes a row as one line, quoted as Flink quotes it. */
export function compileLineEncoder(
  columns: readonly Column[] | undefined,
  settings: CsvSettings,
): (row: unknown) => string {
  const { fieldDelimiter, quoteCharacter: quote, escapeCharacter: escape, lineDelimiter } = settings
  const encodeFields = compileFieldsEncoder(columns, settings)
  const bare = columns?.map(({ type }) => isNumeric(type) || type.kind === 'BOOLEAN')
  const highestUnsafe = Math.max(fieldDelimiter.charCodeAt(0), quote?.charCodeAt(0) ?? 0)

  const splits = (text: string): boolean =>
    text.includes(fieldDelimiter) ||
    (lineDelimiter ? text.includes(lineDelimiter) : /[\r\n]/.test(text))

  function needsQuotes(text: string): boolean {
    if (text.length > LONGEST_UNQUOTED || text.includes(escape ?? '\\') || splits(text)) return true
    if (settings.allowComments && text.startsWith('#')) return true
    for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) <= highestUnsafe) return true
    return false
  }

  function spell(text: string | null, index: number): string {
    if (text === null) return settings.nullLiteral ?? ''
    if (bare?.[index] && !text.includes(fieldDelimiter)) return text
    const escaped = escape === undefined ? text : text.replaceAll(escape, () => escape + escape)
    if (quote !== undefined) {
      return needsQuotes(text)
        ? quote + escaped.replaceAll(quote, () => quote + quote) + quote
        : text
    }
    if (!splits(text)) return escaped
    throw new RowtailError(
      'INVALID_VALUE',
      `${showText(text)} holds a delimiter, and quoting is off`,
      {
        column: columns?.[index]?.name,
        option: 'csv.disable-quote-character',
      },
    )
  }

  return (row) => encodeFields(row).map(spell).join(fieldDelimiter)
}
