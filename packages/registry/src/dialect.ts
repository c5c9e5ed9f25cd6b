// What a format with a registry supplies. The framing, the lookups and the registering are shared.
import type {
  ChangeInput,
  Column,
  DecodedMessage,
  MessageSchema,
  RecordContext,
  RegisteredSchema,
  RowtailError,
} from '@rowtail/core'
import { NO_METADATA } from '@rowtail/core/internal'
import type { SchemaTree } from './confluent-api.js'
import type { Framing } from './framing.js'

/** What a caller needs of a message: its rows, its metadata too, or only the rows' JSON text. */
export type Wanted = 'rows' | 'message' | 'json'

/** Reads the messages of one schema. */
export type FramedReader = (
  bytes: Uint8Array,
  framing: Framing,
  wanted: Wanted,
  record?: RecordContext,
) => DecodedMessage

/** Whether one schema explains a message to its last byte. It raises no notice, and does not throw. */
export type FramedProbe = (bytes: Uint8Array, framing: Framing, record?: RecordContext) => boolean

/** Gives what a message says of its schema, from the name of its record type. */
export type DescribeSchema = (name: string | undefined) => MessageSchema

/** Writes what follows the id in the messages of one schema. */
export interface DatumWriter {
  /** The record type's full name. */
  readonly name?: string | undefined
  /** The columns of the rows that it takes, where the schema gives them. */
  readonly columns?: readonly Column[] | undefined
  write(row: object): Uint8Array
}

/** How a format writes. */
export interface FramedWriting {
  /** The schema that the options give, or that follows from the columns. */
  readonly ownSchema: SchemaTree | undefined
  /** The record type that the options name, for a subject that is named after it. */
  readonly recordName?: string | undefined
  /** The error for a write that has no schema of its own, and finds none in the registry. */
  noSchema(): RowtailError
  /** `isOwn` says that the schema is `ownSchema`, and not one that the registry chose. */
  compileWriter(schema: RegisteredSchema, isOwn: boolean): DatumWriter
}

/** What sets one registry format apart. */
export interface FramedDialect {
  /** As a registry names it. */
  readonly type: string
  compileReader(writer: RegisteredSchema, describe: DescribeSchema): FramedReader
  /** Helps to choose between two schemas that share a number. Without it, both are taken to fit. */
  compileProbe?(writer: RegisteredSchema): FramedProbe
  writing(): FramedWriting
  /** The row to write for a change. Default: its own. */
  toRow?(change: ChangeInput): object
  /** Whether its readers have a quicker way when only JSON text is wanted. */
  readonly printsJson?: boolean
}

/** A message that is one inserted row. */
export function rowMessage(
  changes: DecodedMessage['changes'],
  columns: DecodedMessage['columns'],
  schema: MessageSchema,
): DecodedMessage {
  return { changes, event: undefined, columns, metadata: NO_METADATA, schema }
}

const TYPE_NAMES = new Map([
  ['AVRO', 'Avro'],
  ['PROTOBUF', 'Protobuf'],
  ['JSON', 'JSON Schema'],
])

/** Says that a schema has the wrong type: "Protobuf, not Avro". */
export function describeWrongType(actual: string, wanted: string): string {
  return [actual, wanted].map((type) => TYPE_NAMES.get(type) ?? type).join(', not ')
}
