import type {
  CodecOptions,
  Columns,
  FlinkSpelling,
  Format,
  MessageCodec,
  RowOf,
} from '@rowtail/core'
import {
  assembleCodec,
  codecContext,
  conflictingOptions,
  isParseError,
  lazy,
  resolveOptions,
} from '@rowtail/core/internal'
import { compileDecoder } from './decode-rows.js'
import { type JsonOptions, jsonOptions, writeSettings } from './options.js'
import { quoteNonFinite } from './read/non-finite.js'
import { JsonWriter } from './write/json-writer.js'
import { compileRowWriter } from './write/write-value.js'

/**
 * A codec for Flink's `json` format. Without `columns`, rows hold plain JSON values, and a value
 * that is not an object becomes the row `{ value }`.
 */
export function json<const C extends Columns | undefined = undefined>(
  given: JsonOptions & CodecOptions<C> & FlinkSpelling<'json'> = {},
): MessageCodec<RowOf<C>> {
  const options = resolveOptions<JsonOptions>('json', jsonOptions, given)
  if (options.failOnMissingField && options.ignoreParseErrors) {
    throw conflictingOptions('json.fail-on-missing-field', 'json.ignore-parse-errors')
  }
  const context = codecContext('json', given)
  const decode = compileDecoder(context, options)
  const writer = new JsonWriter('flink')
  const rowWriter = lazy(() => compileRowWriter(context.columns, writeSettings(context, options)))
  const codec: MessageCodec = assembleCodec(context, {
    decode(bytes) {
      try {
        return decode(bytes)
      } catch (error) {
        const quoted = isParseError(error) && quoteNonFinite(bytes!)
        if (!quoted) throw error
        context.notices?.about()(
          'NUMBER_FORM',
          'NaN or Infinity stands bare, which JSON does not allow',
          'fails on it',
        )
        return decode(quoted)
      }
    },
    encode: ({ row }) => writer.message(rowWriter(), row),
    ignoreParseErrors: options.ignoreParseErrors,
  })
  return codec as MessageCodec<RowOf<C>>
}

/** The `json` format, for a table. */
export const jsonFormat: Format = {
  name: 'json',
  changelog: false,
  options: jsonOptions,
  metadata: {},
  create: json,
}
