import {
  booleanOption,
  type CodecOptions,
  type Columns,
  type FlinkSpelling,
  type Format,
  type MessageSchema,
  type OptionDeclarations,
  type RowOf,
  type SchemaSource,
} from '@rowtail/core'
import { codecContext, isParseError, optionError } from '@rowtail/core/internal'
import type { ProtobufOptions } from '@rowtail/protobuf'
import {
  chooseMessage,
  compileProtoReader,
  compileProtoWriter,
  deriveProto,
  explains,
  importsOf,
  loadSchema,
  type Message,
  naturalColumns,
  parseProto,
  protobufOptions,
  type RowReader,
} from '@rowtail/protobuf/internal'
import type { RegistryCodec, RegistryOptions } from '@rowtail/registry'
import {
  framedCodec,
  framedOptions,
  resolveRegistryOptions,
  rowMessage,
  type SchemaTree,
} from '@rowtail/registry/internal'
import { indexesOf, locateMessage, messageIfAny } from './message-path.js'

/** The options of the `protobuf-confluent` format. Its schema is the one to write, and by default follows from the columns. */
export interface ProtobufConfluentOptions
  extends RegistryOptions, Omit<ProtobufOptions, 'ignoreParseErrors' | 'ignoreGlueIndex'> {
  /** Where encoding registers its schema, or finds one if it has none. */
  readonly subject?: string
  /** The version of the subject to write with. Nothing is then registered. */
  readonly schemaVersion?: number
  /** Whether a message says which of its schema's it is, as Confluent's consumers expect. Default: true. */
  readonly writeMessageIndexes?: boolean
}

const FORMAT = 'protobuf-confluent'
const { schemaFile, schema, messageClassName, readDefaultValues, writeNullStringLiteral } =
  protobufOptions
const declarations: OptionDeclarations<ProtobufConfluentOptions> = {
  ...framedOptions,
  schemaFile,
  schema,
  messageClassName,
  readDefaultValues,
  writeNullStringLiteral,
  writeMessageIndexes: booleanOption('write-message-indexes', true),
}

/** A codec for Protobuf in a registry's framing. Without `columns`, rows follow each writer's message. */
export function protobufConfluent<const C extends Columns | undefined = undefined>(
  given: ProtobufConfluentOptions & {
    readonly schemaSource?: SchemaSource | undefined
  } & CodecOptions<C> &
    FlinkSpelling<typeof FORMAT>,
): RegistryCodec<RowOf<C>> {
  const options = resolveRegistryOptions<ProtobufConfluentOptions>(FORMAT, declarations, given)
  const context = codecContext(FORMAT, given)
  const { columns, notices } = context
  return framedCodec(context, options, given.schemaSource, {
    type: 'PROTOBUF',
    compileReader(writer, describe) {
      const top = parseProto(writer.schema, writer.references)
      const preferred = messageIfAny(top, options.messageClassName)
      const readers = new Map<Message, { reader: RowReader; schema: MessageSchema }>()
      return (bytes, framing, _, record) => {
        const { message, start, guess } = locateMessage(top, bytes, framing, record, preferred)
        if (guess !== undefined) notices?.about()('FRAMING', guess)
        if (!readers.has(message)) {
          const reader = compileProtoReader(message, context, options)
          readers.set(message, { reader, schema: describe(message.name) })
        }
        const { reader, schema } = readers.get(message)!
        return rowMessage([{ kind: '+I', row: reader.read(bytes, start) }], reader.columns, schema)
      }
    },
    compileProbe(writer) {
      const top = parseProto(writer.schema, writer.references)
      const preferred = messageIfAny(top, options.messageClassName)
      return (bytes, framing, record) => {
        try {
          const { message, start } = locateMessage(top, bytes, framing, record, preferred)
          return explains(message, bytes, start)
        } catch (error) {
          if (isParseError(error)) return false
          throw error
        }
      }
    },
    writing() {
      const loaded =
        loadSchema(FORMAT, options) ??
        (columns && loadSchema(FORMAT, { schema: deriveProto(FORMAT, columns) }))
      const option = `${FORMAT}.schema-file`
      if (loaded && loaded.text === undefined)
        throw optionError(
          option,
          'the schema to register must be a .proto file, not a descriptor set',
        )
      return {
        ownSchema: loaded && withImports(loaded.text!, loaded.imports),
        recordName: options.messageClassName,
        noSchema: () =>
          optionError(
            option,
            'writing needs a schema or columns',
            'Name a .proto file, as with --proto FILE.',
          ),
        compileWriter({ schema, references }, isOwn) {
          const top = isOwn ? loaded!.messages : parseProto(schema, references)
          const message = chooseMessage(
            top,
            options.messageClassName,
            `${FORMAT}.message-class-name`,
            context.write.part,
          )
          const indexes = options.writeMessageIndexes ? indexesOf(top, message) : new Uint8Array()
          const write = compileProtoWriter(message, context, options)
          return {
            name: message.name,
            columns: naturalColumns(message),
            write: (row) => Buffer.concat([indexes, write(row)]),
          }
        },
      }
    },
  }).codec as RegistryCodec<RowOf<C>>
}

/** A registry has Google's and Confluent's own files already, and those are not among `files`. */
function withImports(schema: string, files: ReadonlyMap<string, string>): SchemaTree {
  const imports = importsOf(schema).flatMap((name) => {
    const others = new Map(files)
    return others.delete(name) ? [[name, withImports(files.get(name)!, others)] as const] : []
  })
  return { schema, imports: new Map(imports) }
}

/** The `protobuf-confluent` format, for a table. */
export const protobufConfluentFormat: Format = {
  name: FORMAT,
  changelog: false,
  options: declarations,
  metadata: {},
  create: protobufConfluent,
  syntax: 'binary',
  schemaType: 'PROTOBUF',
  typing: 'strict-schema',
}
