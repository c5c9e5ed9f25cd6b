import type {
  CodecOptions,
  Columns,
  FlinkSpelling,
  Format,
  OptionDeclarations,
  RowOf,
  SchemaSource,
} from '@rowtail/core'
import { codecContext, optionError } from '@rowtail/core/internal'
import type { ProtobufOptions } from '@rowtail/protobuf'
import {
  chooseMessage,
  compileProtoReader,
  compileProtoWriter,
  deriveProto,
  importsOf,
  loadSchema,
  type Message,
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
import { indexesOf, locateMessage } from './message-path.js'

/** The options of the `protobuf-confluent` format. Its schema is the one to write, and by default follows from the columns. */
export interface ProtobufConfluentOptions
  extends RegistryOptions, Omit<ProtobufOptions, 'ignoreParseErrors'> {
  /** Where encoding registers its schema. */
  readonly subject?: string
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
  const { columns } = context
  return framedCodec(context, options, given.schemaSource, {
    type: 'PROTOBUF',
    compileReader(writer) {
      const top = parseProto(writer.schema, writer.references)
      const readers = new Map<Message, RowReader>()
      return (bytes, framing) => {
        const [message, start] = locateMessage(top, bytes, framing)
        if (!readers.has(message))
          readers.set(message, compileProtoReader(message, context, options))
        const reader = readers.get(message)!
        return rowMessage([{ kind: '+I', row: reader.read(bytes, start) }], reader.columns)
      }
    },
    writing() {
      const loaded =
        loadSchema(FORMAT, options) ??
        (columns && loadSchema(FORMAT, { schema: deriveProto(FORMAT, columns) }))
      const option = `${FORMAT}.schema-file`
      if (!loaded)
        throw optionError(
          option,
          'writing needs a schema or columns',
          'Name a .proto file, as with --proto FILE.',
        )
      if (loaded.text === undefined)
        throw optionError(
          option,
          'the schema to register must be a .proto file, not a descriptor set',
        )
      const message = chooseMessage(
        loaded.messages,
        options.messageClassName,
        `${FORMAT}.message-class-name`,
      )
      const [indexes, write] = [
        indexesOf(loaded.messages, message),
        compileProtoWriter(message, columns, options),
      ]
      return {
        ...withImports(loaded.text, loaded.imports),
        write: (row) => Buffer.concat([indexes, write(row)]),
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
