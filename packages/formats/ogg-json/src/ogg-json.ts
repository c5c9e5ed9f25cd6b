import type {
  ChangelogCodec,
  CodecOptions,
  Columns,
  FlinkSpelling,
  Format,
  Row,
  RowOf,
  Value,
} from '@rowtail/core'
import {
  formatTimestamp,
  fromEpoch,
  keyColumnNames,
  type Operation,
  tableName,
  timeOf,
} from '@rowtail/core/internal'
import { type ChangelogJsonOptions, defineEnvelopeFormat } from '@rowtail/json'
import { hasAny, hasOnly } from '@rowtail/json/internal'

/** The options of Flink's `ogg-json` format. */
export type OggJsonOptions = ChangelogJsonOptions

/** A codec for Oracle GoldenGate's JSON. Without `columns`, rows hold plain JSON values. */
export function oggJson<const C extends Columns | undefined = undefined>(
  given: OggJsonOptions & CodecOptions<C> & FlinkSpelling<'ogg-json'> = {},
): ChangelogCodec<RowOf<C>> {
  return oggJsonFormat.create(given as CodecOptions & FlinkSpelling<string>) as ChangelogCodec<
    RowOf<C>
  >
}

const OPERATIONS = new Map<unknown, Operation>([
  ['I', 'insert'],
  ['U', 'update'],
  ['D', 'delete'],
])

const inUtc = (reading: Value | undefined): Value =>
  typeof reading === 'string' ? `${reading}Z` : null

const PLAIN_MEMBERS = ['before', 'after', 'op_type', 'table', 'primary_keys', 'tokens']

/** An application's own event may look much the same, so one without GoldenGate's marks must hold nothing else. */
function isEnvelope(message: Row): boolean {
  const { op_type: code } = message
  if (typeof code !== 'string' || !/^[IUDT]$/.test(code)) return false
  if (hasAny(message, 'op_ts', 'current_ts', 'pos')) return true
  return hasAny(message, 'before', 'after') && hasOnly(message, PLAIN_MEMBERS)
}

/** The `ogg-json` format, for a table. */
export const oggJsonFormat: Format = defineEnvelopeFormat({
  name: 'ogg-json',
  members: {
    table: 'deferred',
    op_type: 'text',
    op_ts: 'deferred',
    current_ts: 'deferred',
    pos: 'deferred',
    primary_keys: 'deferred',
    before: 'row',
    after: 'row',
  },

  read({ op_type: code, before, after }, reader) {
    const operation = OPERATIONS.get(code)
    if (operation === 'update' && after && reader.notify) {
      const absent = reader.absentColumns(after).join(', ')
      if (absent)
        reader.notify(
          'PARTIAL_ROW',
          `the update leaves out ${absent}, so NULL there may mean unchanged`,
          'gives NULL too',
        )
    }
    // GoldenGate writes `{}` where it has no old row.
    if (operation)
      return reader.changes(operation, before && reader.isEmpty(before) ? null : before, after)
    if (code === 'T') return { type: 'truncate' }
    throw reader.unknownOperation('op_type', code)
  },
  isEnvelope,
  origin: (_, metadata) => ({
    table: tableName(metadata.table),
    keyColumns: keyColumnNames(metadata['primary-keys']),
    time: timeOf(metadata['event-timestamp']),
    captureTime: timeOf(metadata['ingestion-timestamp']),
    omits: 'unchanged',
  }),
  missingBeforeHint: 'Have GoldenGate send before images (GETUPDATEBEFORES)',

  metadata: {
    types: {
      table: 'STRING',
      'primary-keys': 'ARRAY<STRING>',
      'ingestion-timestamp': 'TIMESTAMP_LTZ(6)',
      'event-timestamp': 'TIMESTAMP_LTZ(6)',
    },
    members:
      '`table` STRING, primary_keys ARRAY<STRING>, current_ts TIMESTAMP(6), op_ts TIMESTAMP(6)',
    read: ({ table, primary_keys: keys, current_ts: ingested, op_ts: happened }) => ({
      table: table!,
      'primary-keys': keys!,
      'ingestion-timestamp': inUtc(ingested),
      'event-timestamp': inUtc(happened),
    }),
  },

  frames: ({ encodeIgnoreNullFields: sparse }) => ({
    insert: [sparse ? '{"after":' : '{"before":null,"after":', ',"op_type":"I"}'],
    delete: ['{"before":', sparse ? ',"op_type":"D"}' : ',"after":null,"op_type":"D"}'],
  }),
  write(
    { before, after, database, schema = database, table, primaryKey, timestamp = 0 },
    operation,
    writer,
  ) {
    const time = formatTimestamp(fromEpoch(timestamp, 3), 6)
    return {
      table: table && schema ? `${schema}.${table}` : table,
      op_type: operation[0]!.toUpperCase(),
      op_ts: time.replace('T', ' '),
      current_ts: time,
      primary_keys: primaryKey,
      before: writer.row(before),
      after: writer.row(after),
    }
  },
})
