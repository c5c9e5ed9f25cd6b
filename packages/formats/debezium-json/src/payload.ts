// What a Debezium payload means, whether it came as JSON or as Avro.
import type { Envelope, MessageEvent, Row, Value } from '@rowtail/core'
import {
  decodeUtf8,
  formatEpochMillis,
  fromBase64,
  isRow,
  type Operation,
  unknownOperation,
} from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'

export const OPERATIONS: ReadonlyMap<unknown, Operation> = new Map([
  ['c', 'insert'],
  ['r', 'insert'],
  ['u', 'update'],
  ['d', 'delete'],
])

export const REPLICA_IDENTITY = 'On PostgreSQL, run ALTER TABLE ... REPLICA IDENTITY FULL'

export const sourceMetadataTypes: Readonly<Record<string, string>> = {
  'ingestion-timestamp': 'TIMESTAMP_LTZ(3)',
  'source.timestamp': 'TIMESTAMP_LTZ(3)',
  'source.database': 'STRING',
  'source.schema': 'STRING',
  'source.table': 'STRING',
  'source.properties': 'MAP<STRING, STRING>',
}

/** The metadata, from `ts_ms` and from `source` with its values as text. */
export function sourceMetadata(ingested: Value | undefined, source: Map<Value, Value> | null): Row {
  const instant = (millis: Value | undefined): Value =>
    /^-?\d{1,16}$/.test(`${millis as string}`) ? formatEpochMillis(Number(millis)) : null
  return {
    'ingestion-timestamp': instant(ingested),
    'source.timestamp': instant(source?.get('ts_ms')),
    'source.database': source?.get('db') ?? null,
    'source.schema': source?.get('schema') ?? null,
    'source.table': source?.get('table') ?? source?.get('collection') ?? null,
    'source.properties': source,
  }
}

/** Whether an update holds a MongoDB patch in place of the new document. */
export function isPatch({ op, after, patch, updateDescription }: Row): boolean {
  return op === 'u' && after == null && (patch ?? updateDescription) != null
}

/** What a payload that holds no row reports. It throws if the payload is not Debezium's. */
export function eventOf(format: string, payload: Row): MessageEvent {
  const { op, message, ddl, status, id, patch, updateDescription } = payload
  if (op === 't') return { type: 'truncate' }
  if (op === 'm')
    return { type: 'message', detail: isRow(message) ? describeMessage(message) : undefined }
  if (op === 'u')
    return {
      type: 'patch',
      detail: typeof patch === 'string' ? patch : stringify(updateDescription),
    }
  if (op == null) {
    if ('ddl' in payload || 'tableChanges' in payload)
      return { type: 'ddl', detail: typeof ddl === 'string' ? ddl : undefined }
    if ((status === 'BEGIN' || status === 'END') && typeof id === 'string')
      return { type: 'transaction', detail: `${status} ${id}` }
    if ('ts_ms' in payload && Object.keys(payload).every((key) => /^ts_[mun]s$/.test(key)))
      return { type: 'heartbeat' }
  }
  throw unknownOperation(format, 'op', op)
}

function describeMessage({ prefix, content }: Row): string {
  const bytes = typeof content === 'string' ? fromBase64(content) : content
  const text = bytes instanceof Uint8Array ? decodeUtf8(bytes) : undefined
  return `${typeof prefix === 'string' ? prefix : ''} ${text ?? stringify(content)}`.trim()
}

/** The types of what `envelopeTail` gives. */
export const TAIL_COLUMNS: string =
  'source ROW<ts_ms BIGINT, snapshot STRING, db STRING, schema STRING, `table` STRING> NOT NULL, ' +
  'op STRING NOT NULL, ts_ms BIGINT'

/** The members that follow the images in an envelope that Debezium writes. */
export function envelopeTail(
  { database, schema, table, snapshot, timestamp = 0 }: Envelope,
  operation: Operation,
): Row {
  return {
    source: {
      ts_ms: timestamp,
      snapshot: String(snapshot === true),
      db: database ?? null,
      schema: schema ?? null,
      table: table ?? null,
    },
    op: operation === 'insert' ? (snapshot ? 'r' : 'c') : operation[0]!,
    ts_ms: timestamp,
  }
}
