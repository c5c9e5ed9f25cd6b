import {
  type Change,
  type CodecOptions,
  type Columns,
  type Detection,
  type FlinkSpelling,
  type Format,
  type MessageCodec,
  parseColumns,
  type RowOf,
  type SampleMessage,
} from '@rowtail/core'
import {
  assembleCodec,
  codecContext,
  holdsForMost,
  isGlue,
  lazy,
  reportWrittenSchema,
  resolveOptions,
} from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import { JsonWriter } from '@rowtail/json/internal'
import { type AvroOptions, avroOptions } from './options.js'
import { isContainer } from './read/container-layout.js'
import { containerReader } from './read/container.js'
import { jsonDatumConverter } from './read/json-encoding.js'
import { isSingleObject, messageReader } from './read/read-message.js'
import { compileDatumReader } from './read/read-datum.js'
import { deriveSchema, noSchema } from './schema/derive-schema.js'
import { schemaTextOf } from './schema/load-schema.js'
import { parseSchema } from './schema/parse-schema.js'
import { compileRowStorer } from './write/store-value.js'
import { writeAvroJson } from './write/to-json.js'

/** The schema that Flink derives from columns, as text. */
export function avroSchema(
  columns: Columns,
  { timestampMappingLegacy = true }: Pick<AvroOptions, 'timestampMappingLegacy'> = {},
): string {
  return stringify(
    deriveSchema(parseColumns(columns), { format: 'avro', legacy: timestampMappingLegacy }),
  )
}

/** A codec for Flink's `avro` format: one bare datum a message. It needs `columns`, `schema` or both. */
export function avro<const C extends Columns | undefined = undefined>(
  given: AvroOptions & CodecOptions<C> & FlinkSpelling<'avro'> = {},
): MessageCodec<RowOf<C>> {
  const options = resolveOptions<AvroOptions>('avro', avroOptions, given)
  const context = codecContext('avro', given)
  const { columns, notices } = context
  const text = schemaTextOf('avro', options) ?? (columns && avroSchema(columns, options))
  if (text === undefined) throw noSchema('avro', 'reading or writing')
  const node = parseSchema(text)
  const datum = compileDatumReader(node, columns, notices)
  const storer = lazy(() => compileRowStorer(node, columns, context.write))
  const fromJson = jsonDatumConverter(node, notices)
  const writer = new JsonWriter('flink')
  reportWrittenSchema(context.write, undefined, datum.columns)

  const readMessage = messageReader(datum, text, notices)
  const readContainer = containerReader(datum.columns, notices)

  function readRows(bytes: Uint8Array | null): Change[] {
    if (bytes && isContainer(bytes)) {
      const { rows } = readContainer(bytes)
      notices?.about()('UNWRAPPED', 'the message is a container file', 'misreads it')
      return rows.map((row) => ({ kind: '+I', row }))
    }
    const row =
      bytes && (options.encoding === 'json' ? datum.read(fromJson(bytes), 0) : readMessage(bytes))
    return row ? [{ kind: '+I', row }] : []
  }

  const codec: MessageCodec = assembleCodec(context, {
    decode: readRows,
    encode({ row }) {
      const stored = storer()(row)
      return options.encoding === 'json'
        ? writer.message(() => writeAvroJson(writer, stored, node), stored)
        : (node.type.toBuffer(stored) as Buffer<ArrayBuffer>)
    },
    columns: datum.columns,
  })
  return codec as MessageCodec<RowOf<C>>
}

/** Bare Avro has no marks and cannot be read without its schema, so it is only ever suggested. */
function suggestAvro(sample: readonly SampleMessage[]): Detection | undefined {
  const flags = '--avsc FILE'
  const possible = (hint: string): Detection => ({ match: 'possible', hint })
  if (holdsForMost(sample, ({ bytes }) => isSingleObject(bytes)))
    return possible(`the values start as Avro's single-object encoding does: try ${flags}`)
  if (holdsForMost(sample, ({ bytes }) => isGlue(bytes)))
    return possible(`the values start as AWS Glue's framing does: try ${flags}, or --proto FILE`)
  return undefined
}

/** The `avro` format, for a table. */
export const avroFormat: Format = {
  name: 'avro',
  changelog: false,
  options: avroOptions,
  metadata: {},
  create: avro,
  syntax: 'binary',
  needsColumns: true,
  typing: 'schema',
  detect: suggestAvro,
}
