import type {
  ChangelogCodec,
  CodecOptions,
  Columns,
  FlinkSpelling,
  Format,
  RowOf,
} from '@rowtail/core'
import { type ChangelogJsonOptions, defineEnvelopeFormat } from '@rowtail/json'
import { isEnvelope } from './is-envelope.js'
import { originOf } from './origin.js'

/** The options of Flink's `maxwell-json` format. */
export type MaxwellJsonOptions = ChangelogJsonOptions

/** A codec for Maxwell's JSON. Without `columns`, rows hold plain JSON values. */
export function maxwellJson<const C extends Columns | undefined = undefined>(
  given: MaxwellJsonOptions & CodecOptions<C> & FlinkSpelling<'maxwell-json'> = {},
): ChangelogCodec<RowOf<C>> {
  return maxwellJsonFormat.create(given as CodecOptions & FlinkSpelling<string>) as ChangelogCodec<
    RowOf<C>
  >
}

const DDL = /^(?:table|database)-(?:create|alter|drop)$/

/** The `maxwell-json` format, for a table. */
export const maxwellJsonFormat: Format = defineEnvelopeFormat({
  name: 'maxwell-json',
  members: {
    database: 'deferred',
    table: 'deferred',
    type: 'text',
    ts: 'deferred',
    xid: 'deferred',
    commit: 'deferred',
    data: 'row',
    // It waits for the type, since in DDL it is a table's definition and no row.
    old: 'deferred',
    sql: 'deferred',
  },

  read({ type, data, old, sql }, reader) {
    switch (type) {
      case 'insert':
      case 'delete':
        return reader.changes(type, data, data)
      case 'update': {
        const changed = reader.partialRow(old)
        return reader.changes(type, changed && { ...data, ...changed }, data)
      }
      case 'bootstrap-insert':
        reader.notify?.('SNAPSHOT_ROW', 'a bootstrap row was read as an insert', 'fails on it')
        return reader.changes('insert', null, data)
      case 'bootstrap-start':
      case 'bootstrap-complete':
        return { type: 'snapshot', detail: type }
      case 'heartbeat':
        return { type }
    }
    if (!DDL.test(type ?? '')) throw reader.unknownOperation('type', type)
    return {
      type: 'ddl',
      detail: reader.text(sql) ?? (type === 'table-drop' ? 'DROP TABLE' : type!),
    }
  },
  isEnvelope,
  origin: originOf,
  missingBeforeHint: 'Run MySQL with binlog_row_image=FULL',

  metadata: {
    types: {
      database: 'STRING',
      table: 'STRING',
      'primary-key-columns': 'ARRAY<STRING>',
      'ingestion-timestamp': 'TIMESTAMP_LTZ(3)',
    },
    members:
      'database STRING, `table` STRING, primary_key_columns ARRAY<STRING>, ts BIGINT, type STRING',
    read: ({ database, table, primary_key_columns: keys, ts, type }) => ({
      database: database!,
      table: table!,
      'primary-key-columns': keys!,
      // Maxwell stamps rows in seconds, and DDL in milliseconds.
      'ingestion-timestamp':
        typeof ts === 'bigint' ? ts * (DDL.test(type as string) ? 1n : 1000n) : null,
    }),
  },

  frames: () => ({
    insert: ['{"data":', ',"type":"insert"}'],
    delete: ['{"data":', ',"type":"delete"}'],
  }),
  write: (
    { before, after, snapshot, database, table, primaryKey, timestamp = 0 },
    operation,
    writer,
  ) => ({
    database,
    table,
    type: snapshot && operation === 'insert' ? 'bootstrap-insert' : operation,
    ts: Math.floor(timestamp / 1000),
    data: writer.row(after ?? before),
    old: writer.changed(before, after),
    primary_key_columns: primaryKey,
  }),
})
