import { connectImages, parseConnectSchema } from '@rowtail/connect-json/internal'
import { type Row, RowtailError, type Value } from '@rowtail/core'
import {
  type CodecContext,
  imageChanges,
  isRow,
  lazy,
  noteEvent,
  TOMBSTONE,
} from '@rowtail/core/internal'
import {
  bookmark,
  compileEnvelopeReader,
  type Contents,
  declaredImages,
  type ImageReader,
  type JsonScanner,
  looseReader,
  QUOTE,
  readAt,
  type Reader,
  readSettings,
  readUntyped,
  readUntypedRow,
  readWord,
  RepeatedValue,
} from '@rowtail/json/internal'
import type { DebeziumJsonOptions } from './options.js'
import { eventOf, isPatch, OPERATIONS, REPLICA_IDENTITY, sourceMetadata } from './payload.js'
import { documentReader } from './read-mongo.js'
import { mayBeCassandra, cassandraChange } from './wide-column.js'

const OPTION = 'debezium-json.schema-include'

export function compileReader(
  context: CodecContext,
  options: DebeziumJsonOptions,
): Reader<Contents> {
  const { columns, format } = context
  const settings = readSettings(context, options)
  const changesOf = imageChanges(context, options, REPLICA_IDENTITY)
  const readDocument = lazy(() => documentReader(columns, settings))
  const mongoImage: Reader<Row | null> = (scanner) => {
    const { position } = scanner
    const text = scanner.readString()
    try {
      return readDocument()(text)
    } catch (error) {
      throw error instanceof RowtailError ? error.with({ position }) : error
    }
  }

  function payloadMembers({ row }: ImageReader) {
    const image: Reader<Row | null> = (scanner) =>
      (scanner.peek() === QUOTE ? mongoImage : row)(scanner)
    return {
      before: image,
      after: image,
      source: bookmark,
      op: readWord,
      ts_ms: bookmark,
      transaction: bookmark,
    }
  }

  function contentsOf(
    scanner: JsonScanner,
    start: number,
    members: { op?: string | null; before?: Row | null; after?: Row | null },
    images: ImageReader,
  ): Contents {
    if (mayBeCassandra(members)) {
      const { source } = readAt(scanner, start, (at) => readUntypedRow(at, 1))!
      const cassandra = cassandraChange(source, members)
      if (cassandra && 'event' in cassandra)
        return { changes: [], event: noteEvent(context, cassandra.event) }
      if (cassandra)
        return {
          changes: changesOf(cassandra.operation, cassandra.before, cassandra.after),
          columns: images.columns,
        }
    }
    const { op, before, after } = members
    const operation = OPERATIONS.get(op)
    if (!operation || (operation === 'update' && !after)) {
      const payload = readAt(scanner, start, (at) => readUntypedRow(at, 1))!
      if (!operation || isPatch(payload)) {
        return { changes: [], event: noteEvent(context, eventOf(format, payload)) }
      }
    }
    return { changes: changesOf(operation, before, after), columns: images.columns }
  }

  function payloadReader(images: ImageReader): Reader<Contents> {
    const read = compileEnvelopeReader(payloadMembers(images), 1)
    return (scanner) => {
      const { position } = scanner
      if (scanner.acceptNull()) return { changes: [], event: noteEvent(context, TOMBSTONE) }
      return contentsOf(scanner, position, read(scanner), images)
    }
  }

  const plain = declaredImages(columns, settings)
  const schemas = new RepeatedValue((scanner) => {
    const envelope = parseConnectSchema(readUntyped(scanner, 1)).fields
    // Some producers describe the row alone.
    const fields = (envelope.get('after') ?? envelope.get('before'))?.fields ?? envelope
    return fields.size === 0
      ? readPlainPayload()
      : payloadReader(connectImages(fields, columns, settings))
  })
  const readPlainPayload = lazy(() => payloadReader(plain))

  // A payload is read where it stands if its schema came first, and else afterward.
  let readPayload: Reader<Contents> | undefined
  const readMessage = compileEnvelopeReader(
    {
      ...payloadMembers(plain),
      schema: (scanner) => void (readPayload = schemas.read(scanner)),
      payload: (scanner): Contents | number => {
        const { position } = scanner
        return readPayload && options.schemaInclude !== false
          ? readPayload(scanner)
          : (bookmark(scanner), position)
      },
    },
    0,
  )

  return (scanner) => {
    const { position } = scanner
    readPayload = undefined
    const message = readMessage(scanner)
    const { payload } = message
    const wrapped = payload !== undefined && message.op === undefined
    if (options.schemaInclude === !wrapped) throw wrongWrapping(wrapped)
    if (!wrapped) return contentsOf(scanner, position, message, plain)
    if (options.schemaInclude === undefined) {
      context.notices?.about()(
        'SCHEMA_WRAPPER',
        'the message has a schema and a payload',
        `fails on it unless '${OPTION}' is 'true'`,
      )
    }
    return typeof payload === 'number'
      ? readAt(scanner, payload, readPayload ?? readPlainPayload())!
      : payload
  }
}

function wrongWrapping(wrapped: boolean): RowtailError {
  return new RowtailError(
    'MISSING_FIELD',
    `the message has ${wrapped ? 'a' : 'no'} 'payload' around the change`,
    {
      option: OPTION,
      hint: `Set '${OPTION}' to '${wrapped}'.`,
    },
  )
}

const SOURCE = 'source MAP<STRING, STRING>, ts_ms BIGINT'
const readMembers = looseReader(`payload ROW<${SOURCE}>, ${SOURCE}`)
const readSchema = looseReader('schema STRING')

export function readMetadata(bytes: Uint8Array): Row {
  const message = readMembers(bytes)
  const { ts_ms: ingested, source } = isRow(message.payload) ? message.payload : message
  return {
    // A schema is long and seldom wanted.
    get schema(): Value {
      return readSchema(bytes).schema!
    },
    ...sourceMetadata(ingested, source as Map<Value, Value> | null),
  }
}
