import type { ChangeOrigin, Row, Value } from '@rowtail/core'
import { isRow, lazy, tableName, timeOf } from '@rowtail/core/internal'
import { WIDE_COLUMN_CONNECTORS } from './wide-column.js'

/** What Flink CDC and Debezium's topic routing add to a key, to name its table. */
const TABLE_FIELDS = ['TableId', '__dbz__physicalTableIdentifier']

/** No binlog file is as long as a terabyte, so a position within one fits in this many bits. */
const BINLOG_OFFSET_BITS = 40n

/** The origin of a change, from its metadata. That is the same for JSON and for Avro. */
export function debeziumOrigin(metadata: Row): ChangeOrigin {
  const properties = metadata['source.properties']
  const source = properties instanceof Map ? properties : new Map<Value, Value>()
  const isMongo = source.has('collection') || source.get('connector') === 'mongodb'
  const columnDetails = lazy(() => columnDetailsOf(metadata.schema))
  return {
    table: tableName(
      metadata['source.database'] ?? source.get('keyspace'),
      metadata['source.schema'],
      metadata['source.table'] ?? source.get('table_name'),
    ),
    position: logPosition(source),
    time: timeOf(metadata['source.timestamp']),
    captureTime: timeOf(metadata['ingestion-timestamp']),
    // Flink writes this format too, and may leave NULLs out. It names no connector.
    omits: source.has('connector') ? 'nothing' : undefined,
    ...(WIDE_COLUMN_CONNECTORS.includes(source.get('connector')) && { writesCells: true }),
    documentId: isMongo ? '_id' : undefined,
    // A schema is long and seldom wanted.
    get columnDetails() {
      return columnDetails()
    },
    readKey,
  }
}

function readKey(key: Value | undefined): Row | undefined {
  if (!isRow(key)) return undefined
  return Object.fromEntries(Object.entries(key).filter(([name]) => !TABLE_FIELDS.includes(name)))
}

/** PostgreSQL's LSN, Oracle's SCN, or the number of MySQL's binlog file with the offset in it. */
function logPosition(source: ReadonlyMap<Value, Value>): bigint | undefined {
  const numberIn = (name: string): bigint | undefined => {
    const digits = /\d+$/.exec(`${source.get(name) as string}`)?.[0]
    return digits === undefined ? undefined : BigInt(digits)
  }
  const file = numberIn('file')
  const offset = numberIn('pos')
  const inBinlog =
    file === undefined || offset === undefined ? undefined : (file << BINLOG_OFFSET_BITS) + offset
  return numberIn('lsn') ?? numberIn('scn') ?? inBinlog
}

interface ConnectField {
  readonly field?: string
  readonly doc?: string
  /** The name of a logical type. */
  readonly name?: string
  readonly default?: boolean | number | string
  readonly fields?: readonly ConnectField[]
}

/** The comments in a Connect schema, and the defaults of its plain types. */
function columnDetailsOf(schemaText: Value | undefined): ChangeOrigin['columnDetails'] {
  if (typeof schemaText !== 'string') return undefined
  const schema: unknown = JSON.parse(schemaText)
  if (!isRow(schema)) return undefined
  const image = (schema as ConnectField).fields?.find(({ field }) => field === 'after')
  const named = (image?.fields ?? []).filter(({ field }) => field !== undefined)
  return new Map(
    named.map(({ field, doc, name, default: fallback }) => [
      field!,
      { comment: doc, default: name === undefined ? fallback : undefined },
    ]),
  )
}
