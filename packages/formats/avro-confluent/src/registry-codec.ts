import { compileRowStorer, type Node, noSchema, parseSchema } from '@rowtail/avro/internal'
import {
  type Bytes,
  type ChangeInput,
  type Column,
  type DecodedMessage,
  type RecordContext,
  RowtailError,
} from '@rowtail/core'
import {
  checkChange,
  type CodecContext,
  type Decoder,
  guardDecoder,
  lazy,
  NO_METADATA,
  type SchemaLookup,
  TOMBSTONE,
} from '@rowtail/core/internal'
import { frame, openRegistry, SchemaCache } from '@rowtail/registry/internal'
import type { RegistryCodec } from './codec-type.js'
import type { AvroConfluentOptions, SchemaSourceOption } from './options.js'

/** The schema that a codec writes, and the columns of the rows that it is given. */
export interface Writing {
  readonly schema: string | undefined
  readonly columns: readonly Column[] | undefined
}

/** What sets one registry format apart. */
export interface RegistryDialect {
  compileReader(writer: Node): (bytes: Uint8Array, withMetadata: boolean) => DecodedMessage
  writing(): Writing
  /** The row to write for a change. */
  toRow(change: ChangeInput): object
}

/** Writes rows in one schema, once that is registered. */
export interface RegisteredWriter {
  prepare(this: void): Promise<void>
  write(row: object): Bytes
}

const NOTHING: DecodedMessage = {
  changes: [],
  event: TOMBSTONE,
  columns: undefined,
  metadata: NO_METADATA,
}

/** Builds a codec from a dialect. `writerFor` serves a format that writes a second schema. */
export function registryCodec(
  context: CodecContext,
  options: AvroConfluentOptions,
  { schemaSource }: SchemaSourceOption,
  dialect: RegistryDialect,
): { codec: RegistryCodec; writerFor: (writing: () => Writing) => RegisteredWriter } {
  const { format, columns } = context
  const registry = options.url ? openRegistry(`${format}.`, options) : undefined
  const source: SchemaLookup = schemaSource ?? registry!.schemas
  const caches = new Map<
    string | undefined,
    SchemaCache<ReturnType<RegistryDialect['compileReader']>>
  >()
  /** Ids are per context, and the subject picks the context, so each topic has a cache of its own. */
  function cacheFor(record?: RecordContext): NonNullable<ReturnType<typeof caches.get>> {
    const topic = typeof record === 'object' && !options.subject ? record.topic : undefined
    if (!caches.has(topic)) {
      const subject = options.subject ?? (topic && `${topic}-${record!.part}`)
      caches.set(
        topic,
        new SchemaCache(
          (id) => source(id, subject),
          'AVRO',
          ({ schema, references }) => dialect.compileReader(parseSchema(schema, references)),
        ),
      )
    }
    return caches.get(topic)!
  }
  const cache = cacheFor()

  function writerFor(writing: () => Writing): RegisteredWriter {
    const plan = lazy(() => {
      const { schema, columns: written } = writing()
      if (schema === undefined) throw noSchema(format, 'writing')
      const node = parseSchema(schema)
      return { schema, node, store: compileRowStorer(node, written) }
    })
    let id: number | undefined
    let registering: Promise<void> | undefined
    async function register(): Promise<void> {
      const option = `${format}.${registry ? 'subject' : 'url'}`
      if (!registry || !options.subject)
        throw new RowtailError('INVALID_OPTION', `writing needs '${option}'`, { option })
      id = await registry.register(options.subject, plan().schema)
      cache.add(id, dialect.compileReader(plan().node))
    }
    return {
      prepare: () =>
        (registering ??= register().catch((error: unknown) => {
          registering = undefined
          throw error
        })),
      write(row) {
        if (id !== undefined) {
          const { node, store } = plan()
          return frame(
            id,
            node.kind === 'bytes' ? (store(row) as Buffer) : node.type.toBuffer(store(row)),
          )
        }
        throw new RowtailError('SCHEMA_NOT_LOADED', 'the schema to write is not registered yet', {
          hint: 'Await the step that prepares encoding first.',
        })
      },
    }
  }

  const decoder = (withMetadata: boolean): Decoder<DecodedMessage> =>
    guardDecoder(
      context,
      undefined,
      (bytes, record) => {
        if (!bytes) return { ...NOTHING, changes: [], columns }
        const own =
          caches.size > 1 && typeof record === 'object' ? caches.get(record.topic) : undefined
        return (own ?? cache).planFor(bytes)(bytes, withMetadata)
      },
      () => NOTHING,
    )
  const decodeRows = decoder(false)
  const writer = writerFor(() => dialect.writing())
  const codec: RegistryCodec = {
    format,
    columns,
    decode: (bytes, record?: RecordContext) => decodeRows(bytes, record).changes,
    decodeMessage: decoder(true),
    encode: (change) => (checkChange(change), writer.write(dialect.toRow(change))),
    prepare: (messages, record?: RecordContext) =>
      cacheFor(record).prepare(messages instanceof Uint8Array ? [messages] : messages),
    prepareEncode: writer.prepare,
    decodeAsync: async (bytes) => (await cache.prepare([bytes]), codec.decode(bytes)),
    encodeAsync: async (change) => (await writer.prepare(), codec.encode(change)),
  }
  return { codec, writerFor }
}
