import type * as Library from '@msgpack/msgpack'
import {
  type CodecOptions,
  type Columns,
  defineFormat,
  type Format,
  invalidValue,
  type MessageCodec,
  readUtf8,
  type Row,
  type RowOf,
  type Value,
} from '@rowtail/core'
import {
  checkWellFormed,
  formatTimestamp,
  fromEpoch,
  givesRows,
  holdsForMost,
  isRow,
  lazy,
  loadLibrary,
  showValue,
} from '@rowtail/core/internal'
import { checkLayout } from './check-layout.js'
import libraries from './libraries.cjs'

/** A codec for MessagePack. A map is a row, and any other value is the column `value`. */
export function msgpack<const C extends Columns | undefined = undefined>(
  given: CodecOptions<C> = {},
): MessageCodec<RowOf<C>> {
  return msgpackFormat.create(given as CodecOptions & Record<string, never>) as MessageCodec<
    RowOf<C>
  >
}

const library = lazy(() => loadLibrary(libraries.msgpack) as typeof Library)
const TIMESTAMP = -1

/** The library refuses the key `__proto__`, so each key gets a mark in front while it reads. */
const decoder = lazy(
  () =>
    new (library().Decoder)({
      useBigInt64: true,
      keyDecoder: {
        canBeCached: () => true,
        decode: (bytes, at, length) => `:${readUtf8(bytes, at, at + length)}`,
      },
      mapKeyConverter(key) {
        if (typeof key === 'object' && key !== null)
          throw invalidValue('a scalar as a key', showValue(key))
        return typeof key === 'string' ? key : `:${key as number}`
      },
      extensionCodec: {
        tryToEncode: () => null,
        decode: (data, type) => new (library().ExtData)(type, data),
      },
    }),
)

function toValue(item: unknown): Value {
  if (typeof item === 'bigint' && Number.isSafeInteger(Number(item))) return Number(item)
  if (typeof item !== 'object' || item === null) return item as Value
  if (item instanceof Uint8Array) return new Uint8Array(item)
  if (Array.isArray(item)) return item.map(toValue)
  if (!(item instanceof library().ExtData))
    return Object.fromEntries(
      Object.entries(item).map(([key, inner]) => [key.slice(1), toValue(inner)]),
    )
  const data = item.data as Uint8Array
  if (item.type !== TIMESTAMP) return { extension: item.type, data: new Uint8Array(data) }
  const { sec, nsec } = library().decodeTimestampToTimeSpec(data)
  if (Math.abs(sec) > 6e10 * 4) throw invalidValue('a timestamp', `${sec} seconds`)
  return `${formatTimestamp(fromEpoch(BigInt(sec) * 1_000_000_000n + BigInt(nsec), 9), nsec % 1e6 === 0 ? 3 : 9)}Z`
}

function toItem(value: Value): unknown {
  if (typeof value === 'bigint') {
    if (value < -(2n ** 63n) || value >= 2n ** 64n)
      throw invalidValue('an integer of 64 bits', `${value}`)
    return value === BigInt.asIntN(32, value) ? Number(value) : value
  }
  // With big integers turned on, the library would write a number of over 32 bits as a float.
  if (typeof value === 'number')
    return Number.isSafeInteger(value) && value !== (value | 0) ? BigInt(value) : value
  if (typeof value === 'string') return checkWellFormed(value)
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return value
  if (Array.isArray(value)) return value.map(toItem)
  return Object.fromEntries(
    [...(value instanceof Map ? value : Object.entries(value))].map(([key, inner]) => [
      key as string,
      toItem(inner),
    ]),
  )
}

const EMPTY_FIXMAP = 0x80
const FIXARRAY = 0x90
const EMPTY_FIXSTR = 0xa0
const NIL = 0xc0
const STR_8 = 0xd9
const MAP_16 = 0xde

/** Whether a message starts as a map whose first key is a text. */
function startsAsRow(bytes: Uint8Array): boolean {
  const first = bytes[0]!
  const isFixmap = first > EMPTY_FIXMAP && first < FIXARRAY
  if (!isFixmap && first !== MAP_16) return false
  const key = bytes[isFixmap ? 1 : 3] ?? 0
  return (key > EMPTY_FIXSTR && key < NIL) || key === STR_8
}

/** The `msgpack` format, for a table. */
export const msgpackFormat: Format = defineFormat({
  name: 'msgpack',
  syntax: 'binary',
  detect(sample) {
    const codec = lazy(() => msgpack())
    return holdsForMost(sample, ({ bytes }) => startsAsRow(bytes) && givesRows(codec(), bytes))
  },
  decode(bytes) {
    checkLayout(bytes)
    const value = toValue(decoder().decode(bytes))
    const row: Row = isRow(value) ? value : { value }
    return [{ row }]
  },
  encode: ({ row }) => library().encode(toItem(row), { useBigInt64: true, maxDepth: Infinity }),
})
