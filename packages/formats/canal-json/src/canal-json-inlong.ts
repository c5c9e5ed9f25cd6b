import {
  type ChangelogCodec,
  type CodecOptions,
  type Columns,
  type FlinkSpelling,
  type Format,
  parseType,
  type RowOf,
} from '@rowtail/core'
import {
  codecContext,
  compileInputCheck,
  lazy,
  momentOf,
  resolveOptions,
  toEpoch,
  within,
} from '@rowtail/core/internal'
import {
  changelogCodec,
  compileWriter,
  type Dialect,
  instantOf,
  looseReader,
  writeSettings,
  type WriteSettings,
} from '@rowtail/json/internal'
import { type CanalJsonOptions, canalJsonOptions } from './options.js'
import { readOrigin } from './origin.js'
import { compileReader } from './read-envelope.js'
import { envelopeWriter, FRAMES } from './write-envelope.js'

const FORMAT = 'canal-json-inlong'
const INSTANT = 'TIMESTAMP_LTZ(3)'

/** Each metadata key, with its member in the message and its type. An instant is stored as milliseconds. */
const MEMBERS: Readonly<Record<string, readonly [member: string, type: string]>> = {
  database: ['database', 'STRING'],
  table: ['table', 'STRING'],
  'sql-type': ['sqlType', 'MAP<STRING, INT>'],
  'mysql-type': ['mysqlType', 'MAP<STRING, STRING>'],
  'pk-names': ['pkNames', 'ARRAY<STRING>'],
  'ingestion-timestamp': ['ts', INSTANT],
  'event-timestamp': ['es', INSTANT],
  'is-ddl': ['isDdl', 'BOOLEAN'],
  'batch-id': ['batchId', 'BIGINT'],
  'update-before': ['updateBefore', 'ARRAY<MAP<STRING, STRING>>'],
  'op-type': ['opType', 'STRING'],
  type: ['type', 'STRING'],
}

const entries = Object.entries(MEMBERS)
const storedType = (type: string): string => (type === INSTANT ? 'BIGINT' : type)
const readMembers = looseReader(
  Object.fromEntries(entries.map(([, [member, type]]) => [member, storedType(type)])),
)

/** Writes the keys that are given, in their order. The row kind decides `type`, so that is passed over. */
function metadataWriter(settings: WriteSettings): NonNullable<Dialect['writeMetadata']> {
  const checkInstant = compileInputCheck(parseType(INSTANT))
  const writers = lazy(
    () =>
      new Map(
        entries.map(([key, [, type]]) => [
          key,
          compileWriter(parseType(storedType(type)), settings, key),
        ]),
      ),
  )
  return (writer, metadata) => {
    for (const [key, value] of Object.entries(metadata)) {
      const write = writers().get(key)
      if (!write || key === 'type') continue
      const [member, type] = MEMBERS[key]!
      writer.ascii(`,"${member}":`)
      try {
        if (value == null) writer.ascii('null')
        else
          write(
            writer,
            type === INSTANT ? toEpoch(momentOf(checkInstant(value) as string), 3) : value,
          )
      } catch (error) {
        throw within(error, key)
      }
    }
  }
}

/** A codec for InLong's edition of `canal-json`, which has more metadata and writes it too. */
export function canalJsonInlong<const C extends Columns | undefined = undefined>(
  given: CanalJsonOptions & CodecOptions<C> & FlinkSpelling<typeof FORMAT> = {},
): ChangelogCodec<RowOf<C>> {
  const options = resolveOptions<CanalJsonOptions>(FORMAT, canalJsonOptions, given)
  const context = codecContext(FORMAT, given)
  return changelogCodec(context, options, {
    read: compileReader(context, options),
    metadata(bytes) {
      const found = readMembers(bytes)
      return Object.fromEntries(
        entries.map(([key, [member, type]]) => [
          key,
          type === INSTANT ? instantOf(found[member]) : found[member]!,
        ]),
      )
    },
    origin: readOrigin,
    frames: FRAMES,
    writeMetadata: metadataWriter(writeSettings(context, options)),
    writeEnvelope: envelopeWriter(context),
  }) as ChangelogCodec<RowOf<C>>
}

/** The `canal-json-inlong` format, for a table. */
export const canalJsonInlongFormat: Format = {
  name: FORMAT,
  changelog: true,
  options: canalJsonOptions,
  metadata: Object.fromEntries(entries.map(([key, [, type]]) => [key, type])),
  writesMetadata: true,
  create: canalJsonInlong,
  syntax: 'json',
  typing: 'text',
}
