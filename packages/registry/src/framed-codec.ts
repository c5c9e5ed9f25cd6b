import {
  type Bytes,
  type DecodedMessage,
  type RecordContext,
  RowtailError,
  type SchemaSource,
} from '@rowtail/core'
import {
  checkChange,
  type CodecContext,
  type Decoder,
  guardDecoder,
  lazy,
  NO_METADATA,
  optionError,
  reportWrittenSchema,
  type SchemaLookup,
  type Skimmer,
  TOMBSTONE,
  withSkimmer,
} from '@rowtail/core/internal'
import { chooseReader } from './choose-reader.js'
import { type ChosenSchema, chooseWrittenSchema } from './choose-written-schema.js'
import type { RegistryCodec } from './codec-type.js'
import type { FramedDialect, FramedReader, FramedWriting, Wanted } from './dialect.js'
import { frame, framingOf, notFramed } from './framing.js'
import type { FramedOptions } from './options.js'
import { openRegistry } from './registry.js'
import { SchemaCache } from './schema-cache.js'

/** Writes rows in one schema, once that has been registered or found. */
export interface RegisteredWriter {
  prepare(this: void): Promise<void>
  write(row: object): Bytes
}

/** Builds a codec from a dialect. `writerFor` serves a format that writes a second schema. */
export function framedCodec(
  context: CodecContext,
  options: FramedOptions,
  schemaSource: SchemaSource | undefined,
  dialect: FramedDialect,
): { codec: RegistryCodec; writerFor: (writing: () => FramedWriting) => RegisteredWriter } {
  const { format, columns, notices } = context
  const registry = lazy(() => openRegistry(`${format}.`, options, context.write.onNotice))
  const source: SchemaLookup = schemaSource ?? registry().schemas
  const caches = new Map<string | undefined, SchemaCache<FramedReader>>()
  /** Ids are per context, and the subject picks the context, so each topic has a cache of its own. */
  function cacheFor(record?: RecordContext): SchemaCache<FramedReader> {
    const topic = typeof record === 'object' && !options.subject ? record.topic : undefined
    if (!caches.has(topic)) {
      const subject = options.subject ?? (topic && `${topic}-${record!.part}`)
      caches.set(
        topic,
        new SchemaCache(
          ({ id, form }) => source(id, subject, form),
          (writer, id) => chooseReader(dialect, writer, id, notices),
        ),
      )
    }
    return caches.get(topic)!
  }
  const cache = cacheFor()

  function writerFor(writing: () => FramedWriting): RegisteredWriter {
    let chosen: ChosenSchema | undefined
    let choosing: Promise<void> | undefined
    async function choose(): Promise<void> {
      if (!options.url) throw optionError(`${format}.url`, `writing needs '${format}.url'`)
      const { type } = dialect
      chosen = await chooseWrittenSchema({
        context,
        options,
        type,
        writing: writing(),
        registry: registry(),
      })
      cache.addWritten(chosen.id, chosen.schema)
      reportWrittenSchema(context.write, chosen.writer.name, chosen.writer.columns)
    }
    return {
      prepare() {
        choosing ??= choose().catch((error: unknown) => {
          choosing = undefined
          throw error
        })
        return choosing
      },
      write(row) {
        if (chosen) return frame(chosen.id, chosen.writer.write(row))
        throw new RowtailError('SCHEMA_NOT_LOADED', 'the schema to write is not registered yet', {
          hint: 'Await the step that prepares encoding first.',
        })
      },
    }
  }

  const nothing = (): DecodedMessage => ({
    changes: [],
    event: TOMBSTONE,
    columns,
    metadata: NO_METADATA,
  })
  const decoder = (wanted: Wanted): Decoder<DecodedMessage> =>
    guardDecoder(
      context,
      undefined,
      (bytes, record) => {
        if (!bytes) return nothing()
        const framing = framingOf(bytes, record)
        if (!framing) throw notFramed(bytes)
        const own =
          caches.size > 1 && typeof record === 'object' ? caches.get(record.topic) : undefined
        return (own ?? cache).planFor(framing)(bytes, framing, wanted, record)
      },
      nothing,
    )
  const decodeRows = decoder('rows')
  const writer = writerFor(() => dialect.writing())
  const codec: RegistryCodec = {
    format,
    columns,
    decode: (bytes, record?: RecordContext) => decodeRows(bytes, record).changes,
    decodeMessage: decoder('message'),
    encode(change) {
      checkChange(change)
      return writer.write(dialect.toRow?.(change) ?? change.row)
    },
    prepare: (messages, record?: RecordContext) =>
      cacheFor(record).prepare(messages instanceof Uint8Array ? [messages] : messages, record),
    prepareEncode: writer.prepare,
    async decodeAsync(bytes) {
      await cache.prepare([bytes])
      return codec.decode(bytes)
    },
    async encodeAsync(change) {
      await writer.prepare()
      return codec.encode(change)
    },
  }
  const skimmer: Skimmer = {
    rowIsMessage: false,
    compile: ({ fields, json }) => (json && fields.length === 0 ? decoder('json') : undefined),
  }
  return { codec: withSkimmer(codec, dialect.printsJson ? skimmer : undefined), writerFor }
}
