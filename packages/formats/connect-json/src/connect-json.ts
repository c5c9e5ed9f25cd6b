import type {
  CodecOptions,
  Columns,
  FlinkSpelling,
  Format,
  MessageCodec,
  OptionDeclarations,
  RowOf,
  SqlType,
} from '@rowtail/core'
import {
  checkChange,
  codecContext,
  guardDecoder,
  isRow,
  lazy,
  NO_METADATA,
  resolveOptions,
  VARIANT,
} from '@rowtail/core/internal'
import type { CommonJsonOptions } from '@rowtail/json'
import {
  commonJsonOptions,
  type Contents,
  jsonContainers,
  JsonWriter,
  readSettings,
  writeMembers,
} from '@rowtail/json/internal'
import { isConnectWrapper } from './connect-wrapper.js'
import { compileWrapperReader } from './read-wrapper.js'
import { connectStorer, toConnectSchema } from './write-connect.js'

/** The options of the `connect-json` format. */
export type ConnectJsonOptions = Pick<CommonJsonOptions, 'ignoreParseErrors'>

const FORMAT = 'connect-json'
const declarations: OptionDeclarations<ConnectJsonOptions> = {
  ignoreParseErrors: commonJsonOptions.ignoreParseErrors,
}

/**
 * A codec for Kafka Connect's `{ schema, payload }` around a row. The schema explains its decimals,
 * dates and times, and without `columns` it gives the types too.
 */
export function connectJson<const C extends Columns | undefined = undefined>(
  given: ConnectJsonOptions & CodecOptions<C> & FlinkSpelling<typeof FORMAT> = {},
): MessageCodec<RowOf<C>> {
  const options = resolveOptions<ConnectJsonOptions>(FORMAT, declarations, given)
  const context = codecContext(FORMAT, given)
  const { columns } = context
  const read = guardDecoder(
    context,
    options.ignoreParseErrors,
    compileWrapperReader(
      columns,
      readSettings(context, { ...options, timestampFormatStandard: 'ISO-8601' }),
    ),
    (): Contents => ({ changes: [] }),
  )
  const writer = new JsonWriter('flink')
  const type: SqlType = columns ? { kind: 'ROW', fields: columns, nullable: false } : VARIANT
  const plan = lazy(() => ({
    schema: columns ? toConnectSchema(type, 'connect') : null,
    store: connectStorer(type, 'connect'),
  }))
  const codec: MessageCodec = {
    format: FORMAT,
    columns,
    decode: (bytes) => read(bytes).changes,
    decodeMessage(bytes) {
      const { changes, event, columns: described } = read(bytes)
      return { changes, event, columns: columns ?? described, metadata: NO_METADATA }
    },
    encode(change) {
      checkChange(change)
      const { schema, store } = plan()
      return writer.message(writeMembers, { schema, payload: store(change.row) })
    },
  }
  return codec as MessageCodec<RowOf<C>>
}

/** The `connect-json` format, for a table. */
export const connectJsonFormat: Format = {
  name: FORMAT,
  changelog: false,
  options: declarations,
  metadata: {},
  create: connectJson,
  syntax: 'json',
  // It reads a plain row too, so one wrapper among rows is enough.
  detect(sample) {
    const values = jsonContainers(sample)
    return values.some(isConnectWrapper) && values.every(isRow)
  },
}
