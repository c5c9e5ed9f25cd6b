import {
  type ChangelogCodec,
  type CodecOptions,
  type Columns,
  type FlinkSpelling,
  type Format,
  type RowOf,
  RowtailError,
} from '@rowtail/core'
import { codecContext, resolveOptions } from '@rowtail/core/internal'
import { changelogCodec } from '@rowtail/json/internal'
import { detectDebezium } from './detect.js'
import { type DebeziumJsonOptions, debeziumJsonOptions } from './options.js'
import { debeziumOrigin } from './origin.js'
import { sourceMetadataTypes } from './payload.js'
import { compileReader, readMetadata } from './read-envelope.js'
import { envelopeWriter } from './write-envelope.js'

/**
 * A codec for Debezium's JSON. A message's Connect schema explains its decimals, dates and times,
 * and without `columns` it gives the types too.
 */
export function debeziumJson<const C extends Columns | undefined = undefined>(
  given: DebeziumJsonOptions & CodecOptions<C> & FlinkSpelling<'debezium-json'> = {},
): ChangelogCodec<RowOf<C>> {
  const options = resolveOptions<DebeziumJsonOptions>('debezium-json', debeziumJsonOptions, given)
  const context = codecContext('debezium-json', given)
  const sparse = options.encodeIgnoreNullFields
  return changelogCodec(context, options, {
    read: compileReader(context, options),
    metadata: readMetadata,
    origin: (bytes) => debeziumOrigin(readMetadata(bytes)),
    frames: {
      insert: [sparse ? '{"after":' : '{"before":null,"after":', ',"op":"c"}'],
      delete: ['{"before":', sparse ? ',"op":"d"}' : ',"after":null,"op":"d"}'],
    },
    checkEncode() {
      if (!options.schemaInclude) return
      throw new RowtailError('INVALID_OPTION', "Flink's form of debezium-json has no schema", {
        option: 'debezium-json.schema-include',
        hint: 'Leave the option out, or use encodeEnvelope.',
      })
    },
    writeEnvelope: envelopeWriter(context, options),
  }) as ChangelogCodec<RowOf<C>>
}

/** The `debezium-json` format, for a table. */
export const debeziumJsonFormat: Format = {
  name: 'debezium-json',
  changelog: true,
  options: debeziumJsonOptions,
  metadata: { schema: 'STRING', ...sourceMetadataTypes },
  create: debeziumJson,
  syntax: 'json',
  detect: detectDebezium,
}
