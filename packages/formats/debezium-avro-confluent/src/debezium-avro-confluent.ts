import type { AvroConfluentOptions, SchemaSourceOption } from '@rowtail/avro-confluent'
import { avroConfluentOptions, registryCodec, type Writing } from '@rowtail/avro-confluent/internal'
import { deriveSchema, parseSchema, schemaTextOf } from '@rowtail/avro/internal'
import {
  type ChangelogCodec,
  type ChangelogOptions,
  type CodecOptions,
  type Column,
  type Columns,
  type FlinkSpelling,
  type Format,
  type OptionDeclarations,
  parseColumns,
  type Row,
  type RowOf,
} from '@rowtail/core'
import {
  changelogOptions,
  codecContext,
  holdsForMost,
  isRow,
  operationOf,
} from '@rowtail/core/internal'
import {
  envelopeTail,
  isEnvelope,
  sourceMetadataTypes,
  TAIL_COLUMNS,
} from '@rowtail/debezium-json/internal'
import { stringify } from '@rowtail/json'
import type { RegistryCodec } from '@rowtail/registry'
import { resolveRegistryOptions } from '@rowtail/registry/internal'
import { compileEnvelopeReader, envelopeColumns, inImage } from './read-envelope.js'

const FORMAT = 'debezium-avro-confluent'

/** The options of Flink's `debezium-avro-confluent` format. */
export interface DebeziumAvroConfluentOptions extends AvroConfluentOptions, ChangelogOptions {}

/** A registry codec for a changelog. */
export interface DebeziumAvroCodec<R = Row>
  extends RegistryCodec<R>, Pick<ChangelogCodec<R>, 'encodeEnvelope'> {
  /** Registers the schema that `encodeEnvelope` writes, which also has `source` and `ts_ms`. */
  prepareEncodeEnvelope(this: void): Promise<void>
}

const declarations: OptionDeclarations<DebeziumAvroConfluentOptions> = {
  ...avroConfluentOptions,
  ...changelogOptions,
}

/** A codec for Debezium's change events in Avro. Without `columns`, rows follow the writer's schema. */
export function debeziumAvroConfluent<const C extends Columns | undefined = undefined>(
  given: DebeziumAvroConfluentOptions &
    SchemaSourceOption &
    CodecOptions<C> &
    FlinkSpelling<typeof FORMAT>,
): DebeziumAvroCodec<RowOf<C>> {
  const options = resolveRegistryOptions(FORMAT, declarations, given)
  const context = codecContext(FORMAT, given)
  const schema = schemaTextOf(FORMAT, options)
  const reader = schema === undefined ? undefined : parseSchema(schema)
  const flinkColumns = context.columns && envelopeColumns(context.columns)
  const writing = (columns: readonly Column[] | undefined, nullable: boolean): Writing => ({
    schema:
      schema ??
      (columns && stringify(deriveSchema(columns, { format: FORMAT, legacy: nullable }, nullable))),
    columns,
  })

  const { codec, writerFor } = registryCodec(context, options, given, {
    compileReader: (writer) => compileEnvelopeReader(context, options, writer, reader),
    writing: () => writing(flinkColumns, true),
    toRow: ({ kind = '+I', row }) =>
      kind.startsWith('+')
        ? { before: null, after: row, op: 'c' }
        : { before: row, after: null, op: 'd' },
  })
  const envelopes = writerFor(() =>
    writing(flinkColumns && [...flinkColumns.slice(0, 2), ...parseColumns(TAIL_COLUMNS)], false),
  )
  const locating =
    <In, Out>(write: (input: In) => Out) =>
    (input: In): Out => {
      try {
        return write(input)
      } catch (error) {
        throw inImage(error)
      }
    }
  const changelog: DebeziumAvroCodec = {
    ...codec,
    encode: locating(codec.encode),
    prepareEncodeEnvelope: envelopes.prepare,
    encodeEnvelope: locating((envelope) =>
      envelopes.write({
        before: envelope.before,
        after: envelope.after,
        ...envelopeTail(envelope, operationOf(envelope)),
      }),
    ),
  }
  return changelog as DebeziumAvroCodec<RowOf<C>>
}

/** The `debezium-avro-confluent` format, for a table. */
export const debeziumAvroConfluentFormat: Format = {
  name: FORMAT,
  changelog: true,
  options: declarations,
  metadata: sourceMetadataTypes,
  create: debeziumAvroConfluent,
  syntax: 'binary',
  schemaType: 'AVRO',
  typing: 'schema',
  detect: (sample) => holdsForMost(sample, ({ value }) => isRow(value) && isEnvelope(value)),
}
