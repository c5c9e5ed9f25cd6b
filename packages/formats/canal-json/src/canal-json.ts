import type {
  ChangelogCodec,
  CodecOptions,
  Columns,
  FlinkSpelling,
  Format,
  Row,
  RowOf,
} from '@rowtail/core'
import { codecContext, resolveOptions } from '@rowtail/core/internal'
import { changelogCodec, hasAny, hasOnly, isMostlyEnvelopes } from '@rowtail/json/internal'
import { type CanalJsonOptions, canalJsonOptions } from './options.js'
import { readOrigin } from './origin.js'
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
    origin: readOrigin,
    frames: FRAMES,
    writeEnvelope: envelopeWriter(context),
  }) as ChangelogCodec<RowOf<C>>
}

const PLAIN_MEMBERS = ['data', 'old', 'type', 'database', 'table', 'ts', 'es']

/** An application's own event may look much the same, so one without Canal's marks must hold nothing else. */
function isEnvelope(message: Row): boolean {
  const { type, data } = message
  if (typeof type !== 'string') return false
  if (hasAny(message, 'isDdl', 'mysqlType')) return true
  if (!Array.isArray(data) || !/^(?:INSERT|UPDATE|DELETE)$/.test(type)) return false
  const namesTable = hasAny(message, 'database') && hasAny(message, 'table')
  return (
    namesTable || hasAny(message, 'pkNames', 'sqlType', 'opType') || hasOnly(message, PLAIN_MEMBERS)
  )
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
  syntax: 'json',
  typing: 'text',
  detect: (sample) => isMostlyEnvelopes(sample, isEnvelope),
}
