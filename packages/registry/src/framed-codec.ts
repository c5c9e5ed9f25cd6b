import {
  type Bytes,
  type ChangeInput,
  type DecodedMessage,
  type OptionDeclarations,
  type RecordContext,
  type RegisteredSchema,
  RowtailError,
  type SchemaSource,
  textOption,
} from '@rowtail/core'
import {
  checkChange,
  type CodecContext,
  type Decoder,
  guardDecoder,
  lazy,
  NO_METADATA,
  type SchemaLookup,
  type Skimmer,
  TOMBSTONE,
  withSkimmer,
} from '@rowtail/core/internal'
import type { RegistryCodec } from './codec-type.js'
import { frame, type Framing, framingOf, notFramed } from './framing.js'
import { type RegistryOptions, registryOptions } from './options.js'
import { openRegistry, type SchemaTree } from './registry.js'
import { SchemaCache } from './schema-cache.js'

/** What every format with a registry takes. */
export interface FramedOptions extends RegistryOptions {
  /** Where encoding registers its schema. */
  readonly subject?: string
}

export const framedOptions: OptionDeclarations<FramedOptions> = {
  ...registryOptions,
  subject: { ...textOption('subject'), aliases: ['schema-registry.subject'] },
}

/** What a caller needs of a message: its rows, its metadata too, or only the rows' JSON text. */
export type Wanted = 'rows' | 'message' | 'json'

/** Reads the messages of one schema. */
export type FramedReader = (
  bytes: Uint8Array,
  framing: Framing,
  wanted: Wanted,
  record?: RecordContext,
) => DecodedMessage

/** A schema to register, and how to write what follows its id. */
export interface FramedWriting extends SchemaTree {
  write(row: object): Uint8Array
}

/** What sets one registry format apart. */
export interface FramedDialect {
  /** As a registry names it. */
  readonly type: string
  compileReader(writer: RegisteredSchema): FramedReader
  writing(): FramedWriting
  /** The row to write for a change. Default: its own. */
  toRow?(change: ChangeInput): object
  /** Whether its readers have a quicker way when only JSON text is wanted. */
  readonly printsJson?: boolean
}

/** Writes rows in one schema, once that is registered. */
export interface RegisteredWriter {
  prepare(this: void): Promise<void>
  write(row: object): Bytes
}

/** A message that is one inserted row. */
export function rowMessage(
  changes: DecodedMessage['changes'],
  columns: DecodedMessage['columns'],
): DecodedMessage {
  return { changes, event: undefined, columns, metadata: NO_METADATA }
}

function importedBy({ imports }: SchemaTree): string[] {
  return [...(imports?.values() ?? [])].flatMap((tree) => [...importedBy(tree), tree.schema])
}

/** Builds a codec from a dialect. `writerFor` serves a format that writes a second schema. */
export function framedCodec(
  context: CodecContext,
  options: FramedOptions,
  schemaSource: SchemaSource | undefined,
  dialect: FramedDialect,
): { codec: RegistryCodec; writerFor: (writing: () => FramedWriting) => RegisteredWriter } {
  const { format, columns } = context
  const { type } = dialect
  const registry = lazy(() => openRegistry(`${format}.`, options))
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
          (id) => source(id, subject),
          type,
          (writer) => dialect.compileReader(writer),
        ),
      )
    }
    return caches.get(topic)!
  }
  const cache = cacheFor()

  function writerFor(writing: () => FramedWriting): RegisteredWriter {
    const plan = lazy(writing)
    let id: number | undefined
    let registering: Promise<void> | undefined
    async function register(): Promise<void> {
      const option = `${format}.${options.url ? 'subject' : 'url'}`
      if (!options.url || !options.subject)
        throw new RowtailError('INVALID_OPTION', `writing needs '${option}'`, { option })
      const tree = plan()
      id = await registry().registerTree(options.subject, tree, type)
      const references = [...new Set(importedBy(tree))]
      cache.add(id, dialect.compileReader({ type, schema: tree.schema, references }))
    }
    return {
      prepare: () =>
        (registering ??= register().catch((error: unknown) => {
          registering = undefined
          throw error
        })),
      write(row) {
        if (id !== undefined) return frame(id, plan().write(row))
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
        return (own ?? cache).planFor(framing.id)(bytes, framing, wanted, record)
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
    encode: (change) => (checkChange(change), writer.write(dialect.toRow?.(change) ?? change.row)),
    prepare: (messages, record?: RecordContext) =>
      cacheFor(record).prepare(messages instanceof Uint8Array ? [messages] : messages, record),
    prepareEncode: writer.prepare,
    decodeAsync: async (bytes) => (await cache.prepare([bytes]), codec.decode(bytes)),
    encodeAsync: async (change) => (await writer.prepare(), codec.encode(change)),
  }
  const skimmer: Skimmer = {
    rowIsMessage: false,
    compile: ({ fields, json }) => (json && fields.length === 0 ? decoder('json') : undefined),
  }
  return { codec: withSkimmer(codec, dialect.printsJson ? skimmer : undefined), writerFor }
}
