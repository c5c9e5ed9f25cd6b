import {
  type CodecOptions,
  type Columns,
  type Detection,
  type FlinkSpelling,
  type Format,
  type MessageCodec,
  type RowOf,
  RowtailError,
  type SampleMessage,
} from '@rowtail/core'
import {
  assembleCodec,
  codecContext,
  givesRows,
  holdsForMost,
  lazy,
  looksBinary,
  optionError,
  reportWrittenSchema,
  resolveOptions,
} from '@rowtail/core/internal'
import { compileProtoWriter } from './message-codec.js'
import { type ProtobufOptions, protobufOptions } from './options.js'
import { compileValueReader, readWithoutSchema } from './read/read-value.js'
import { loadSchema } from './schema/load-schema.js'
import { chooseMessage, fieldNamed, noField } from './schema/model.js'
import { naturalColumns } from './schema/natural-type.js'

const FORMAT = 'protobuf'

/** A codec for Flink's `protobuf` format. With no schema it shows field numbers and values, and does not write. */
export function protobuf<const C extends Columns | undefined = undefined>(
  given: ProtobufOptions & CodecOptions<C> & FlinkSpelling<typeof FORMAT> = {},
): MessageCodec<RowOf<C>> {
  const options = resolveOptions<ProtobufOptions>(FORMAT, protobufOptions, given)
  const context = codecContext(FORMAT, given)
  const schema = loadSchema(FORMAT, options)
  const noSchema = (doing: string): RowtailError =>
    optionError(
      `${FORMAT}.schema-file`,
      `${doing} needs a schema`,
      'Name a .proto file or a descriptor set, as with --proto FILE.',
    )
  if (!schema && (context.columns ?? options.messageClassName))
    throw noSchema(context.columns ? 'reading columns' : "a message's name")
  const message =
    schema &&
    chooseMessage(
      schema.messages,
      options.messageClassName,
      `${FORMAT}.message-class-name`,
      context.write.part,
    )
  const stranger = context.columns?.find(({ name }) => !fieldNamed(message!, name))
  if (stranger) {
    const { reason, hint } = noField(message!, stranger.name)
    throw new RowtailError('INVALID_OPTION', reason, { column: stranger.name, hint })
  }
  const read = message ? compileValueReader(message, context, options) : readWithoutSchema
  const writer = lazy(() => {
    if (!message) throw noSchema('writing')
    return compileProtoWriter(message, context, options)
  })
  const usualColumns = context.columns ?? (message && naturalColumns(message))
  reportWrittenSchema(context.write, message?.name, usualColumns)
  // In Glue's framing, each record may be another message of the file.
  let lastColumns = usualColumns

  const codec: MessageCodec = assembleCodec(context, {
    decode(bytes) {
      lastColumns = usualColumns
      if (!bytes) return []
      const { changes, columns } = read(bytes)
      lastColumns = columns
      return changes
    },
    encode: ({ row }) => writer()(row),
    ignoreParseErrors: options.ignoreParseErrors,
    columns: () => lastColumns,
  })
  return codec as MessageCodec<RowOf<C>>
}

/** Many short runs of bytes are valid Protobuf, so it is only ever suggested. */
function suggestProtobuf(sample: readonly SampleMessage[]): Detection | false {
  const codec = lazy(() => protobuf())
  return (
    holdsForMost(sample, ({ bytes }) => looksBinary(bytes) && givesRows(codec(), bytes)) && {
      match: 'possible',
      hint: 'the values may be Protobuf: --format protobuf shows their fields, and --proto FILE names them',
    }
  )
}

/** The `protobuf` format, for a table. */
export const protobufFormat: Format = {
  name: FORMAT,
  changelog: false,
  options: protobufOptions,
  metadata: {},
  create: protobuf,
  syntax: 'binary',
  typing: 'strict-schema',
  detect: suggestProtobuf,
}
