import type { DatumMessageReader } from '@rowtail/avro-confluent/internal'
import { compileDatumReader, naturalColumns, type Node } from '@rowtail/avro/internal'
import {
  type ChangelogOptions,
  type Column,
  type Row,
  RowtailError,
  type SqlType,
  type Value,
} from '@rowtail/core'
import {
  type CodecContext,
  imageChanges,
  isRow,
  isText,
  lazy,
  LazyMessage,
  type MetadataReader,
  noteEvent,
  STRING,
  TOMBSTONE,
} from '@rowtail/core/internal'
import {
  debeziumOrigin,
  documentReader,
  eventOf,
  isPatch,
  mayBeCassandra,
  OPERATIONS,
  REPLICA_IDENTITY,
  sourceMetadata,
  cassandraChange,
} from '@rowtail/debezium-json/internal'
import { stringify } from '@rowtail/json'
import { readSettings } from '@rowtail/json/internal'

/** The part of an envelope that Flink reads and writes. */
export function envelopeColumns(columns: readonly Column[]): Column[] {
  const type: SqlType = { kind: 'ROW', fields: columns, nullable: true }
  return [
    { name: 'before', type },
    { name: 'after', type },
    { name: 'op', type: STRING },
  ]
}

export function compileEnvelopeReader(
  context: CodecContext,
  options: ChangelogOptions,
  writer: Node,
  reader: Node | undefined,
): DatumMessageReader {
  const described = naturalColumns(reader ?? writer).find(
    ({ name }) => name === 'after' || name === 'before',
  )?.type
  // MongoDB's documents are strings of JSON.
  const documents = described !== undefined && isText(described)
  const columns = context.columns ?? (described?.kind === 'ROW' ? described.fields : undefined)
  const images = compileDatumReader(
    writer,
    envelopeColumns(columns ?? []).map((column) =>
      documents ? { ...column, type: STRING } : column,
    ),
    context.columns && context.notices,
    reader,
  )
  const readDocument = lazy(() =>
    documentReader(
      columns,
      readSettings(context, { timestampFormatStandard: 'ISO-8601', ignoreParseErrors: false }),
    ),
  )
  const rowOf = (image: Value | undefined): Row | null =>
    typeof image === 'string' ? readDocument()(image) : (image as Row | null)
  const changesOf = imageChanges(context, options, REPLICA_IDENTITY)

  // Everything else in the envelope is read only when it is asked for.
  const others = lazy(() =>
    compileDatumReader(
      writer,
      naturalColumns(writer).filter(({ name }) => name !== 'before' && name !== 'after'),
      undefined,
    ),
  )
  const source: MetadataReader = {
    metadata(bytes: Uint8Array): Row {
      const { ts_ms: ingested, source: origin } = others().read(bytes, 0) ?? {}
      const asText = (value: Value): Value =>
        value === null || typeof value === 'string' ? value : stringify(value)
      return sourceMetadata(
        ingested,
        isRow(origin)
          ? new Map(Object.entries(origin).map(([key, value]) => [key, asText(value)]))
          : null,
      )
    },
    origin: (bytes) => debeziumOrigin(source.metadata(bytes)),
  }

  return (message, start, wanted, schema) => {
    const bytes = message.subarray(start)
    const envelope = readImages(images, bytes)
    if (!envelope) return new LazyMessage([], TOMBSTONE, columns, null, source, schema)
    const cassandra = mayBeCassandra(envelope)
      ? cassandraChange(others().read(bytes, 0)?.source, envelope)
      : undefined
    if (cassandra && 'event' in cassandra)
      return new LazyMessage(
        [],
        noteEvent(context, cassandra.event),
        columns,
        bytes,
        source,
        schema,
      )
    if (cassandra) {
      const changes = changesOf(cassandra.operation, cassandra.before, cassandra.after)
      return new LazyMessage(changes, undefined, columns, bytes, source, schema)
    }
    const operation = OPERATIONS.get(envelope.op)
    const rest =
      operation && (envelope.after || operation !== 'update') ? undefined : others().read(bytes, 0)!
    if (!operation || (rest && isPatch(rest))) {
      const event = noteEvent(context, eventOf(context.format, rest!))
      return new LazyMessage([], event, columns, bytes, source, schema)
    }
    const changes = changesOf(operation, rowOf(envelope.before), rowOf(envelope.after))
    return new LazyMessage(
      changes,
      undefined,
      columns,
      wanted === 'message' ? bytes : null,
      source,
      schema,
    )
  }
}

function readImages(images: ReturnType<typeof compileDatumReader>, bytes: Uint8Array): Row | null {
  try {
    return images.read(bytes, 0)
  } catch (error) {
    throw inImage(error)
  }
}

/** Errors name a column of the table, not its place in the envelope. */
export function inImage(error: unknown): unknown {
  return error instanceof RowtailError
    ? error.with({ column: error.column?.replace(/^(?:before|after)\./, '') })
    : error
}
