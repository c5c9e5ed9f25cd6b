import { RowtailError } from '@rowtail/core'
import { conflictingOptions, decodeUtf8, readWholeFile } from '@rowtail/core/internal'
import type { AvroOptions } from '../options.js'
import { parseSchema } from './parse-schema.js'

/** The text of the schema that the options hold or name. */
export function schemaTextOf(
  format: string,
  { schema, schemaFile }: Pick<AvroOptions, 'schema' | 'schemaFile'>,
): string | undefined {
  if (schemaFile === undefined) return schema as string | undefined
  const option = `${format}.schema-file`
  if (schema !== undefined) throw conflictingOptions(`${format}.schema`, option)
  try {
    const text = textOf(readWholeFile(schemaFile))
    parseSchema(text)
    return text
  } catch (error) {
    const { reason = (error as Error).message, hint } = error as RowtailError
    throw new RowtailError('INVALID_OPTION', `${schemaFile}: ${reason}`, {
      option,
      hint,
      cause: error,
    })
  }
}

/** Windows editors save a file with a byte order mark, and some in UTF-16. */
function textOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff) return new TextDecoder('utf-16le').decode(bytes)
  if (bytes[0] === 0xfe) return new TextDecoder('utf-16be').decode(bytes)
  const text = decodeUtf8(bytes)
  if (text === undefined)
    throw new RowtailError('INVALID_SCHEMA', 'the file is not in UTF-8 or UTF-16')
  return text.replace(/^\ufeff/, '')
}
