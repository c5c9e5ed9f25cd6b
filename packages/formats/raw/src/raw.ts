import {
  type Change,
  type Codec,
  type CodecOptions,
  type Columns,
  type CompiledFormat,
  defineFormat,
  type FlinkSpelling,
  type Format,
  type FormatContext,
  invalidValue,
  parseType,
  type Row,
  type RowOf,
  RowtailError,
  type Value,
} from '@rowtail/core'
import { type Charset, findCharset } from './charset.js'
import { type Layout, layoutOf } from './layout.js'
import { rawOptions, type RawOptions } from './options.js'

/** The `raw` format, for a table. */
export const rawFormat: Format = defineFormat({
  name: 'raw',
  syntax: 'raw',
  needsColumns: true,
  options: rawOptions,
  compile,
})

/**
 * A codec for Flink's `raw` format, where a message is one column. Without `columns` it is called
 * `value`, and holds text where the message is text, and bytes where it is not.
 */
export function raw<const C extends Columns | undefined = undefined>(
  given: RawOptions & CodecOptions<C> & FlinkSpelling<'raw'> = {},
): Codec<RowOf<C>> {
  return rawFormat.create(given as CodecOptions & FlinkSpelling<string>) as Codec<RowOf<C>>
}

function compile({ columns, options }: FormatContext<RawOptions>): CompiledFormat {
  if (columns && columns.length !== 1) {
    const reason = `the raw format takes exactly one column, not ${columns.length}`
    throw new RowtailError('UNSUPPORTED_TYPE', reason)
  }
  const charset = findCharset(options.charset!)!
  const name = columns?.[0]!.name ?? 'value'
  const little = options.endianness === 'little-endian'
  const layout = columns ? layoutOf(columns[0]!, charset, little) : textOrBytes(name, charset)
  // A computed key halves the rate, and is needed only for a name that every object has.
  const inherited = name in Object.prototype
  const insert = (value: Value): Change => {
    const row: Row = inherited ? { [name]: null } : {}
    row[name] = value
    return { kind: '+I', row }
  }
  const inColumn = (error: unknown): unknown =>
    error instanceof RowtailError ? error.with({ column: name }) : error
  const delimiter = options.lineDelimiter || undefined
  return {
    decode(bytes) {
      try {
        if (delimiter === undefined) return [insert(bytes && layout.read(bytes))]
        const lines = bytes === null ? [] : charset.decode(bytes).split(delimiter)
        if (lines.at(-1) === '') lines.pop()
        return lines.map((line) => insert(layout.read(charset.encode(line))))
      } catch (error) {
        throw inColumn(error)
      }
    },
    encode({ row }) {
      const value = row[name]
      // A row of another shape must not become a tombstone, which would delete its key.
      if (value === undefined && !columns && Object.keys(row).length > 0)
        throw new RowtailError(
          'MISSING_FIELD',
          `the raw format writes the field '${name}', and the row lacks it`,
        )
      if (value == null) return null
      try {
        const body = layout.write(value)
        return delimiter === undefined ? body : charset.encode(charset.decode(body) + delimiter)
      } catch (error) {
        throw inColumn(error)
      }
    },
  }
}

function textOrBytes(name: string, charset: Charset): Layout {
  const [text, binary] = ['STRING', 'BYTES'].map((type) =>
    layoutOf({ name, type: parseType(type) }, charset, false),
  ) as [Layout, Layout]
  return {
    read(bytes) {
      try {
        return text.read(bytes)
      } catch (error) {
        if (!(error instanceof RowtailError)) throw error
        return binary.read(bytes)
      }
    },
    write(value) {
      if (value instanceof Uint8Array) return binary.write(value)
      if (typeof value === 'string') return text.write(value)
      throw invalidValue('STRING', typeof value === 'object' ? 'an object' : String(value))
    },
  }
}
