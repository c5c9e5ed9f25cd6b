import { compileRowStorer, type Node, noSchema, parseSchema } from '@rowtail/avro/internal'
import type { ChangeInput, Column } from '@rowtail/core'
import type { CodecContext } from '@rowtail/core/internal'
import type { RegistryCodec } from '@rowtail/registry'
import {
  framedCodec,
  type FramedReader,
  type FramedWriting,
  type RegisteredWriter,
} from '@rowtail/registry/internal'
import type { AvroConfluentOptions, SchemaSourceOption } from './options.js'

/** The schema that a codec writes, and the columns of the rows that it is given. */
export interface Writing {
  readonly schema: string | undefined
  readonly columns: readonly Column[] | undefined
}

/** What sets one of the Avro formats apart. */
export interface RegistryDialect {
  compileReader(writer: Node): FramedReader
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
  function plan({ schema, columns }: Writing): FramedWriting {
    if (schema === undefined) throw noSchema(context.format, 'writing')
    const node = parseSchema(schema)
    const store = compileRowStorer(node, columns)
    return {
      schema,
      write: (row) =>
        node.kind === 'bytes' ? (store(row) as Buffer) : node.type.toBuffer(store(row)),
    }
  }
  const { codec, writerFor } = framedCodec(context, options, schemaSource, {
    type: 'AVRO',
    compileReader: ({ schema, references }) =>
      dialect.compileReader(parseSchema(schema, references)),
    writing: () => plan(dialect.writing()),
    toRow: (change) => dialect.toRow(change),
    printsJson: dialect.printsJson ?? false,
  })
  return { codec, writerFor: (writing) => writerFor(() => plan(writing())) }
}
