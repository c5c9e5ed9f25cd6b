import type { Bytes } from '../bytes/bytes.js'
import type { Header } from '../record.js'
import type { Columns } from '../types/parse-columns.js'
import type { Column } from '../types/sql-type.js'
import type { Change, ChangeInput, Row } from '../values/value.js'
import type { ChangeOrigin } from './change-origin.js'
import type { FormatTraits } from './format-traits.js'
import type { Notice } from './notice.js'
import type { OptionDeclaration } from './options.js'

/** What every codec's factory takes, besides its format's options. */
export interface CodecOptions<C extends Columns | undefined = Columns | undefined> {
  /** Without columns, a codec uses what each message says of itself. */
  readonly columns?: C
  /** Hears of messages that decode here but that Flink would refuse or misread. */
  readonly onNotice?: ((notice: Notice) => void) | undefined
}

/** Something that a message reports instead of a row. */
export interface MessageEvent {
  readonly type:
    | 'tombstone'
    | 'ddl'
    | 'truncate'
    | 'heartbeat'
    | 'message'
    | 'transaction'
    | 'watermark'
    | 'snapshot'
    | 'patch'
    | 'unchanged'
    | 'filtered'
  /** The statement, the message's content, or whatever else says more. */
  readonly detail?: string | undefined
}

/** All that one message holds. */
export interface DecodedMessage<R = Row> {
  readonly changes: Change<R>[]
  readonly event: MessageEvent | undefined
  /** The declared columns, or those that the message describes. */
  readonly columns: readonly Column[] | undefined
  /** The format's metadata, by Flink's keys. It may be read from the bytes on first use. */
  readonly metadata: Row
  /** In a CDC format: where the changes or the event came from. It too may be read on first use. */
  readonly origin?: ChangeOrigin | undefined
  /** In a format with a registry: the schema that the message was written with. */
  readonly schema?: MessageSchema | undefined
}

/** The schema that a message names. Messages of one schema and record type share one such object. */
export interface MessageSchema {
  /** The registry's number for it, or its GUID. */
  readonly id: number | string
  /** The record type's full name: an Avro record's, a Protobuf message's, or a JSON Schema's title. */
  readonly name: string | undefined
  readonly registered: RegisteredSchema
}

/** The record that a message is a part of. */
export interface RecordContext {
  readonly topic: string
  readonly headers: readonly Header[]
  readonly part: 'key' | 'value'
  /** The record's key, for a value whose layout depends on it. */
  readonly key?: Uint8Array | null | undefined
}

/** Turns the bytes of one format into rows and back. */
export interface Codec<R = Row> {
  /** The format's name in Flink. */
  readonly format: string
  /** The declared columns. */
  readonly columns: readonly Column[] | undefined
  // Overloads, since an optional parameter would refuse the index that `flatMap` passes.
  /** The changes in a record's key or value, for a format that needs more than the bytes. */
  decode(this: void, bytes: Uint8Array | null, record: RecordContext | undefined): Change<R>[]
  /** The changes in one message, which may be none or several. `null` is a tombstone. */
  decode(this: void, bytes: Uint8Array | null): Change<R>[]
  decodeMessage(
    this: void,
    bytes: Uint8Array | null,
    record: RecordContext | undefined,
  ): DecodedMessage<R>
  /** The same changes, with the event, columns and metadata beside them. */
  decodeMessage(this: void, bytes: Uint8Array | null): DecodedMessage<R>
  /** The message that Flink writes for one change. */
  encode(this: void, change: ChangeInput<R>): Bytes | null
  /**
   * For a codec with a registry: fetches the schemas that these messages need. It gives no promise
   * if all are known. It rejects only if the registry fails; a bad message is left for `decode`.
   */
  prepare?(this: void, messages: Iterable<Uint8Array | null>): Promise<void> | undefined
  /** For a codec with a registry: registers the schema that `encode` writes, or looks it up. */
  prepareEncode?(this: void): Promise<void>
}

/** A codec that always writes a message. Only `raw` writes tombstones. */
export interface MessageCodec<R = Row> extends Codec<R> {
  encode(this: void, change: ChangeInput<R>): Bytes
}

/** A schema as a registry holds it. */
export interface RegisteredSchema {
  /** `AVRO`, `PROTOBUF` or `JSON`. */
  readonly type: string
  readonly schema: string
  /** The schemas that it refers to, directly or not, each before those that use it. */
  readonly references: readonly string[]
}

/** Gives the schema with an id, or `undefined` if there is none. It rejects if it cannot tell. */
export type SchemaSource = (id: number) => Promise<RegisteredSchema | undefined>

/** A schema source that is also told the subject, which picks the registry's context, and the id's form. */
export type SchemaLookup = {
  lookUp(id: SchemaId, subject?: string, form?: IdForm): ReturnType<SchemaSource>
}['lookUp']

/** A number, or the GUID that newer Confluent clients write. */
export type SchemaId = number | string

/**
 * How a message gives its schema's id. Apicurio numbers every schema twice, so the form matters.
 *
 * - `globalId`, `contentId`: in Apicurio's header of that name, which leaves no doubt.
 * - `long`: in 8 bytes before the datum, as Apicurio 2 writes either kind.
 * - `short`: in 4 bytes, as Confluent writes its ids and Apicurio 3 either kind, or as a GUID.
 */
export type IdForm = 'globalId' | 'contentId' | 'long' | 'short'

/** A format as a table sees it: what it is called, what it takes, and how to make its codec. */
export interface Format extends FormatTraits {
  readonly name: string
  /** Whether its messages hold updates and deletes too. */
  readonly changelog: boolean
  readonly options: Readonly<Record<string, OptionDeclaration<unknown>>>
  /** The SQL type of each metadata key. */
  readonly metadata: Readonly<Record<string, string>>
  /** Whether `encode` writes that metadata too. */
  readonly writesMetadata?: boolean
  create(options: CodecOptions & FlinkSpelling<string> & { schemaSource?: SchemaSource }): Codec
}

/** Options as a `WITH` clause spells them: `'json.ignore-parse-errors': 'true'`. */
export type FlinkSpelling<Name extends string> = { readonly [Key in `${Name}.${string}`]?: string }
