import {
  type CodecOptions,
  type Columns,
  encodeUtf8,
  type FlinkSpelling,
  type MessageCodec,
  type RowOf,
} from '@rowtail/core'
import { assembleCodec, codecContext, lazy } from '@rowtail/core/internal'
import { checkColumns } from './check-columns.js'
import { compileDecoder } from './decode-rows.js'
import { compileLineEncoder } from './encode-line.js'
import { type CsvOptions, csvSettings } from './options.js'

/** A codec for Flink's `csv` format. Without `columns`, the fields are text, named `f0`, `f1`, ... */
export function csv<const C extends Columns | undefined = undefined>(
  given: CsvOptions & CodecOptions<C> & FlinkSpelling<'csv'> = {},
): MessageCodec<RowOf<C>> {
  const settings = csvSettings(given)
  const context = codecContext('csv', given)
  const { columns } = context
  checkColumns(columns ?? [])
  const lineEncoder = lazy(() => compileLineEncoder(columns, settings))
  const codec: MessageCodec = assembleCodec(context, {
    decode: compileDecoder(context, settings),
    encode: ({ row }) => encodeUtf8(lineEncoder()(row)),
    ignoreParseErrors: settings.ignoreParseErrors,
  })
  return codec as MessageCodec<RowOf<C>>
}
