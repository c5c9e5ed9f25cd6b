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
  NO_METADATA,
  type NumberMode,
  resolveOptions,
  type SkimmedChange,
  type Skimmer,
  withSkimmer,
} from '@rowtail/core/internal'
import { compileDecoder } from './decode-rows.js'
import { jsonContainers } from './detect-json.js'
import { type JsonOptions, jsonOptions, writeSettings } from './options.js'
import { quoteNonFinite } from './read/non-finite.js'
import { JsonSkimmer } from './read/skimmer.js'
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
          'Have the producer write null, or the word in quotes.',
        )
        return decode(quoted)
      }
    },
    encode: ({ row }) => writer.message(rowWriter(), row),
    ignoreParseErrors: options.ignoreParseErrors,
  })
  const skimmer = context.columns ? undefined : skimmerFor(codec, context.numberMode)
  return withSkimmer(codec, skimmer) as MessageCodec<RowOf<C>>
}

/** A message that the skimmer does not take is decoded in the ordinary way. */
function skimmerFor({ decodeMessage }: MessageCodec, numberMode: NumberMode | undefined): Skimmer {
  return {
    rowIsMessage: true,
    compile(request) {
      // A skimmed row's text has each number as a double spells it.
      if (numberMode === 'as-written') return undefined
      const skimmer = new JsonSkimmer({ names: request.fields, prints: request.json }, numberMode)
      return (bytes, record) => {
        const skimmed = bytes && skimmer.skim(bytes)
        if (!skimmed) return decodeMessage(bytes, record)
        const change: SkimmedChange = { kind: '+I', row: skimmed.row, json: skimmed.json }
        return { changes: [change], event: undefined, columns: undefined, metadata: NO_METADATA }
      }
    },
  }
}

/** The `json` format, for a table. */
export const jsonFormat: Format = {
  name: 'json',
  changelog: false,
  options: jsonOptions,
  metadata: {},
  create: json,
  syntax: 'json',
  detect: (sample) => jsonContainers(sample).length > 0 && { match: 'fits' },
}
