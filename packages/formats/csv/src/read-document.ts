import { type Column, type Columns, RowtailError, type RowOf } from '@rowtail/core'
import {
  codecContext,
  didYouMean,
  isParseError,
  noteSkippedMessage,
  STRING,
} from '@rowtail/core/internal'
import { checkColumns } from './check-columns.js'
import { compileLineDecoder, type LineDecoder } from './decode-fields.js'
import type { CsvDocumentOptions } from './document-options.js'
import { type CsvSettings, csvSettings } from './options.js'
import { malformed } from './split-line.js'

type Chunks = AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>

/**
 * Reads a UTF-8 CSV document, such as a file stream, as typed rows, in flat memory. Quoting follows
 * RFC 4180, and blank lines are skipped. An error names the row, counted from 1. Needs Node.
 */
export async function* readCsv<const C extends Columns | undefined = undefined>(
  source: Chunks,
  { header = false, ...given }: CsvDocumentOptions<C> = {},
): AsyncGenerator<RowOf<C>, void> {
  const settings = csvSettings(given)
  const { columns, notices } = codecContext('csv', given)
  checkColumns(columns ?? [])
  let decodeLine = header ? undefined : compileLineDecoder(columns, settings, notices)
  let number = 0
  for await (const fields of splitDocument(source, settings)) {
    number++
    if (fields.length === 0) continue
    if (!decodeLine) {
      decodeLine = byHeader(fields, columns, settings, (named) =>
        compileLineDecoder(named, settings, notices),
      )
      continue
    }
    let row
    try {
      row = decodeLine({ fields })
    } catch (error) {
      notices?.clear()
      if (!isParseError(error)) throw error
      const placed = new RowtailError(error.code, `${error.reason}, in row ${number}`, error)
      if (!settings.ignoreParseErrors) throw placed
      noteSkippedMessage(notices?.about(), placed)
    }
    notices?.flush()
    if (row) yield row as RowOf<C>
  }
}

function byHeader(
  names: string[],
  declared: readonly Column[] | undefined,
  settings: CsvSettings,
  compile: (columns: readonly Column[]) => LineDecoder,
): LineDecoder {
  const repeated = names.find((name, index) => names.indexOf(name) !== index)
  if (repeated !== undefined) throw malformed(`the header names '${repeated}' twice`)
  const decode = compile(declared ?? names.map((name) => ({ name, type: STRING })))
  if (!declared) return decode
  const order = declared.map(({ name }) => {
    if (names.includes(name)) return names.indexOf(name)
    const hint = didYouMean(name, names) ?? `It has: ${names.join(', ')}.`
    throw new RowtailError('MISSING_FIELD', 'the header has no such name', { column: name, hint })
  })
  return ({ fields }) => {
    const extra = settings.ignoreTrailingUnmappable ? '' : fields.slice(names.length).join('')
    if (fields.length < names.length || extra !== '') {
      throw malformed(`expected ${names.length} fields, found ${fields.length}`)
    }
    return decode({ fields: order.map((index) => fields[index]!) })
  }
}

async function* splitDocument(source: Chunks, settings: CsvSettings): AsyncGenerator<string[]> {
  if (settings.lineDelimiter !== undefined) {
    const reason = 'the lines of a document end in LF, CR or CRLF'
    throw new RowtailError('INVALID_OPTION', reason, { option: 'csv.line-delimiter' })
  }
  // Loaded on use, so that the codec itself runs where Node's streams do not exist.
  const [{ parse }, { pipeline }] = await Promise.all([import('fast-csv'), import('node:stream')])
  const parser = parse({
    delimiter: settings.fieldDelimiter,
    quote: settings.quoteCharacter ?? null,
    escape: settings.escapeCharacter ?? settings.quoteCharacter,
    comment: settings.allowComments ? '#' : undefined,
    trim: settings.trimSpaces,
  })
  let number = 1
  try {
    for await (const fields of pipeline(decodeText(source), parser, () => {})) {
      number++
      yield fields as string[]
    }
  } catch (error) {
    if (!(error instanceof Error) || !error.message.startsWith('Parse Error')) throw error
    const unclosed = error.message.includes('missing closing')
    const cause = unclosed ? 'a quote is never closed' : 'text follows a closing quote'
    throw malformed(`${cause}, in row ${number} or soon after`)
  }
}

async function* decodeText(source: Chunks): AsyncGenerator<string> {
  const decoder = new TextDecoder('utf-8', { fatal: true })
  let offset = 0
  const decode = (chunk?: Uint8Array): string => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined })
    } catch {
      throw malformed(
        `the text at or after byte ${offset} is not UTF-8`,
        undefined,
        'Save it as UTF-8.',
      )
    }
  }
  for await (const chunk of typeof source === 'string' || source instanceof Uint8Array
    ? [source]
    : source) {
    yield typeof chunk === 'string' ? chunk : decode(chunk)
    offset += chunk.length
  }
  yield decode()
}
