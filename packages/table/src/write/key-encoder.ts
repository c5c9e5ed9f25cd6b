// Writes a key that is given beside a row, as `--key` and a printed line give it, and is not made of its columns.
import { type Codec, encodeUtf8, type Format, isRow, type Value } from '@rowtail/core'
import { isParseError } from '@rowtail/core/internal'
import { tryJson } from '@rowtail/json/internal'
import { usesRegistry } from '../formats.js'
import { keyFormats } from '../key-formats.js'

/** The parts of a table that say how its key is written. */
interface KeyedTable {
  readonly formats: { readonly key: Format | undefined }
  readonly options: Readonly<Record<string, string>>
  readonly keyFields: readonly string[]
}

type KeyEncoder = (key: Value) => Uint8Array | null

const keyCodecs = new WeakMap<KeyedTable, Codec>()

export function setKeyCodec(table: KeyedTable, codec: Codec): void {
  keyCodecs.set(table, codec)
}

/** Finds the key's schema, and not the value's, as a tombstone needs. */
export async function prepareKeyEncoder(table: KeyedTable): Promise<void> {
  if (keyEncoder(table)) await keyCodecs.get(table)?.prepareEncode?.()
}

/** From a key as `tail` prints it to its bytes, for a table whose key has a serializer or a schema. */
export function keyEncoder(table: KeyedTable): KeyEncoder | undefined {
  const { formats, options, keyFields } = table
  const format = formats.key
  if (!format) return undefined
  if (keyFormats.includes(format)) {
    const window = options[`key.${format.name}.window`]
    const codec = format.create(window ? { [`${format.name}.window`]: window } : {})
    return (key) => codec.encode({ row: isRow(key) ? key : { value: key } })
  }
  const hasSchema =
    usesRegistry(format) || format.typing === 'schema' || format.typing === 'strict-schema'
  return hasSchema && keyFields.length === 0 ? schemaKeyEncoder(keyCodecs.get(table)!) : undefined
}

/** A text may be the key itself, or the JSON of a record or a number. The schema takes the one that fits. */
function schemaKeyEncoder({ encode }: Codec): KeyEncoder {
  return (key) => {
    const parsed = typeof key === 'string' ? tryJson(encodeUtf8(key)) : undefined
    const asGiven = { row: isRow(key) ? key : { value: key } }
    if (parsed === undefined) return encode(asGiven)
    try {
      return encode(asGiven)
    } catch (error) {
      if (!isParseError(error)) throw error
      return encode({ row: isRow(parsed) ? parsed : { value: parsed } })
    }
  }
}
