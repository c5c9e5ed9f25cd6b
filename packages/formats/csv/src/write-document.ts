import { type Bytes, type Columns, type RowInput, type RowOf, RowtailError } from '@rowtail/core'
import { codecContext, getField } from '@rowtail/core/internal'
import { checkColumns } from './check-columns.js'
import type { CsvDocumentOptions } from './document-options.js'
import { compileFieldsEncoder } from './encode-fields.js'
import { csvSettings } from './options.js'

/**
 * Writes rows as a CSV document, in chunks for `stream.pipeline`. Values are spelled as in Flink and
 * quoted by RFC 4180. Without columns, the first row's fields are the columns. Needs Node.
 */
export async function* writeCsv<const C extends Columns | undefined = undefined>(
  rows: AsyncIterable<RowInput<RowOf<C>>> | Iterable<RowInput<RowOf<C>>>,
  { header = false, ...given }: CsvDocumentOptions<C> = {},
): AsyncGenerator<Bytes, void> {
  const settings = csvSettings(given)
  const { columns } = codecContext('csv', given)
  checkColumns(columns ?? [])
  const encodeFields = compileFieldsEncoder(columns, settings)

  async function* lines(): AsyncGenerator<string[]> {
    let names = columns?.map(({ name }) => name)
    if (names && header) yield names
    for await (const row of rows) {
      if (!names) {
        names = Object.keys(row)
        if (header) yield names
      }
      const fields = encodeFields(columns ? row : inOrder(row, names))
      yield fields.map((text) => text ?? settings.nullLiteral ?? '')
    }
  }

  const [{ format }, { pipeline }] = await Promise.all([import('fast-csv'), import('node:stream')])
  const formatter = format({
    delimiter: settings.fieldDelimiter,
    rowDelimiter: given.lineDelimiter ?? given['csv.line-delimiter'] ?? '\n',
    quote: settings.quoteCharacter ?? false,
    escape: settings.escapeCharacter ?? settings.quoteCharacter,
    includeEndRowDelimiter: true,
  })
  yield* pipeline(lines(), formatter, () => {}) as AsyncIterable<Bytes>
}

function inOrder(row: object, names: readonly string[]): object {
  const column = Object.keys(row).find((name) => !names.includes(name))
  if (column === undefined)
    return Object.fromEntries(names.map((name) => [name, getField(row, name)]))
  const hint = 'Declare the columns.'
  throw new RowtailError('INVALID_VALUE', 'the first row had no such field', { column, hint })
}
