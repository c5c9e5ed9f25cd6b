import {
  compileDatumReader,
  compileRowStorer,
  naturalColumns,
  type Node,
  noSchema,
  parseSchema,
} from '@rowtail/avro/internal'
import {
  type ChangeInput,
  type Column,
  type DecodedMessage,
  type MessageSchema,
  type RegisteredSchema,
  RowtailError,
} from '@rowtail/core'
import type { CodecContext } from '@rowtail/core/internal'
import type { RegistryCodec } from '@rowtail/registry'
import {
  type DescribeSchema,
  framedCodec,
  type FramedProbe,
  type FramedReader,
  type FramedWriting,
  type RegisteredWriter,
  type Wanted,
} from '@rowtail/registry/internal'
import { binaryDatumFinder, recordNameOf, schemaFinder } from './framed-datum.js'
import type { AvroConfluentOptions, SchemaSourceOption } from './options.js'

/** Reads a datum in Avro's binary encoding, which starts at `start`. */
export type DatumMessageReader = (
  bytes: Uint8Array,
  start: number,
  wanted: Wanted,
  schema: MessageSchema,
) => DecodedMessage

/** The schema that a codec writes, and the columns of the rows that it is given. */
export interface Writing {
  readonly schema: string | undefined
  readonly columns: readonly Column[] | undefined
}

/** What sets one of the Avro formats apart. */
export interface RegistryDialect {
  compileReader(writer: Node): DatumMessageReader
  writing(): Writing
  /** The row to write for a change. */
  toRow(change: ChangeInput): object
  readonly printsJson?: boolean
}

/** Builds a codec from a dialect. `writerFor` serves a format that writes a second schema. */
export function registryCodec(
  context: CodecContext,
  options: AvroConfluentOptions,
  { schemaSource }: SchemaSourceOption,
  dialect: RegistryDialect,
): { codec: RegistryCodec; writerFor: (writing: () => Writing) => RegisteredWriter } {
  function plan({ schema: own, columns }: Writing): FramedWriting {
    return {
      ownSchema: own === undefined ? undefined : { schema: own },
      noSchema: () => noSchema(context.format, 'writing'),
      compileWriter({ schema, references }) {
        const node = parseSchema(schema, references)
        const store = compileRowStorer(node, columns, context.write)
        return {
          name: recordNameOf(node),
          columns: naturalColumns(node),
          write: (row) =>
            node.kind === 'bytes' ? (store(row) as Buffer) : node.type.toBuffer(store(row)),
        }
      },
    }
  }

  function compileReader(
    { schema, references }: RegisteredSchema,
    describe: DescribeSchema,
  ): FramedReader {
    const writer = parseSchema(schema, references)
    const read = dialect.compileReader(writer)
    const convertedDatum = binaryDatumFinder(writer, context.notices)
    const schemaOf = schemaFinder(writer, describe)
    return (bytes, { start }, wanted, record) => {
      const converted = convertedDatum(bytes, start, record)
      if (converted) return read(converted, 0, wanted, schemaOf(converted, 0))
      return read(bytes, start, wanted, schemaOf(bytes, start))
    }
  }

  const { codec, writerFor } = framedCodec(context, options, schemaSource, {
    type: 'AVRO',
    compileReader,
    compileProbe,
    writing: () => plan(dialect.writing()),
    toRow: (change) => dialect.toRow(change),
    printsJson: dialect.printsJson ?? false,
  })
  return { codec, writerFor: (writing) => writerFor(() => plan(writing())) }
}

function compileProbe({ schema, references }: RegisteredSchema): FramedProbe {
  const writer = parseSchema(schema, references)
  const datum = compileDatumReader(writer, undefined, undefined)
  const convertedDatum = binaryDatumFinder(writer, undefined)
  return (bytes, { start }, record) => {
    try {
      const converted = convertedDatum(bytes, start, record)
      datum.read(converted ?? bytes, converted ? 0 : start)
      return datum.unread() === 0
    } catch (error) {
      if (error instanceof RowtailError) return false
      throw error
    }
  }
}
