import type {
  ChangelogCodec,
  CodecOptions,
  Columns,
  FlinkSpelling,
  Format,
  RowOf,
} from '@rowtail/core'
import { codecContext, resolveOptions } from '@rowtail/core/internal'
import { changelogCodec } from '@rowtail/json/internal'
import { type CanalJsonOptions, canalJsonOptions } from './options.js'
import { compileReader, readMetadata } from './read-envelope.js'
import { envelopeWriter, FRAMES } from './write-envelope.js'

/** A codec for Canal's and TiCDC's flat JSON. Without `columns`, the types come from `mysqlType`. */
export function canalJson<const C extends Columns | undefined = undefined>(
  given: CanalJsonOptions & CodecOptions<C> & FlinkSpelling<'canal-json'> = {},
): ChangelogCodec<RowOf<C>> {
  const options = resolveOptions<CanalJsonOptions>('canal-json', canalJsonOptions, given)
  const context = codecContext('canal-json', given)
  return changelogCodec(context, options, {
    read: compileReader(context, options),
    metadata: readMetadata,
    frames: FRAMES,
    writeEnvelope: envelopeWriter(context),
  }) as ChangelogCodec<RowOf<C>>
}

/** The `canal-json` format, for a table. */
export const canalJsonFormat: Format = {
  name: 'canal-json',
  changelog: true,
  options: canalJsonOptions,
  metadata: {
    database: 'STRING',
    table: 'STRING',
    'sql-type': 'MAP<STRING, INT>',
    'pk-names': 'ARRAY<STRING>',
    'ingestion-timestamp': 'TIMESTAMP_LTZ(3)',
    'event-timestamp': 'TIMESTAMP_LTZ(3)',
  },
  create: canalJson,
}
