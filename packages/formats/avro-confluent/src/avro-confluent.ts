import { avroSchema } from '@rowtail/avro'
import {
  compileDatumPrinter,
  compileDatumReader,
  parseSchema,
  schemaTextOf,
} from '@rowtail/avro/internal'
import type { CodecOptions, Columns, FlinkSpelling, Format, RowOf } from '@rowtail/core'
import { codecContext, lazy, type SkimmedChange } from '@rowtail/core/internal'
import type { RegistryCodec } from '@rowtail/registry'
import { resolveRegistryOptions, rowMessage } from '@rowtail/registry/internal'
import {
  type AvroConfluentOptions,
  avroConfluentOptions,
  type SchemaSourceOption,
} from './options.js'
import { registryCodec } from './registry-codec.js'

/** A codec for Avro in Confluent's framing. Without `columns`, rows follow each writer's schema. */
export function avroConfluent<const C extends Columns | undefined = undefined>(
  given: AvroConfluentOptions &
    SchemaSourceOption &
    CodecOptions<C> &
    FlinkSpelling<'avro-confluent'>,
): RegistryCodec<RowOf<C>> {
  const options = resolveRegistryOptions<AvroConfluentOptions>(
    'avro-confluent',
    avroConfluentOptions,
    given,
  )
  const context = codecContext('avro-confluent', given)
  const { columns, notices } = context
  const schema = schemaTextOf('avro-confluent', options)
  const reader = schema === undefined ? undefined : parseSchema(schema)
  return registryCodec(context, options, given, {
    compileReader(writer) {
      const datum = compileDatumReader(writer, columns, notices, reader)
      const printer = lazy(() => compileDatumPrinter(writer))
      return (bytes, start, wanted, schema) => {
        const json = wanted === 'json' && printer()?.(bytes, start)
        if (json)
          return rowMessage([{ kind: '+I', row: {}, json } as SkimmedChange], datum.columns, schema)
        const row = datum.read(bytes, start)
        return rowMessage(row ? [{ kind: '+I', row }] : [], datum.columns, schema)
      }
    },
    writing: () => ({ schema: schema ?? (columns && avroSchema(columns)), columns }),
    toRow: ({ row }) => row,
    printsJson: !columns && !reader,
  }).codec as RegistryCodec<RowOf<C>>
}

/** The `avro-confluent` format, for a table. */
export const avroConfluentFormat: Format = {
  name: 'avro-confluent',
  changelog: false,
  options: avroConfluentOptions,
  metadata: {},
  create: avroConfluent,
  syntax: 'binary',
  schemaType: 'AVRO',
  typing: 'schema',
}
