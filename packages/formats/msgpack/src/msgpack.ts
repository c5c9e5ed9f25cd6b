import type * as Library from '@msgpack/msgpack'
import {
  type CodecOptions,
  type Columns,
  defineFormat,
  type Format,
  invalidValue,
  type MessageCodec,
  type Row,
  type RowOf,
  type Value,
} from '@rowtail/core'
import {
  checkWellFormed,
  givesRows,
  holdsForMost,
  isRow,
  lazy,
  loadLibrary,
} from '@rowtail/core/internal'
import libraries from './libraries.cjs'
import { FIXARRAY, FIXMAP, FIXSTR, MAP_16, NIL, readValue, STR_8 } from './read-value.js'

/** A codec for MessagePack. A map is a row, and any other value is the column `value`. */
export function msgpack<const C extends Columns | undefined = undefined>(
  given: CodecOptions<C> = {},
): MessageCodec<RowOf<C>> {
  return msgpackFormat.create(given as CodecOptions & Record<string, never>) as MessageCodec<
    RowOf<C>
  >
}

const library = lazy(() => loadLibrary(libraries.msgpack) as typeof Library)

function toItem(value: Value): unknown {
  if (typeof value === 'bigint') {
    if (value < -(2n ** 63n) || value >= 2n ** 64n) {
      // A float such as 1e20 is printed as a whole number.
      if (String(Number(value)) === `${value}`) return Number(value)
      throw invalidValue('an integer of 64 bits', `${value}`)
    }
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

/** Whether a message starts as a map whose first key is a text. */
function startsAsRow(bytes: Uint8Array): boolean {
  const first = bytes[0]!
  const isFixmap = first > FIXMAP && first < FIXARRAY
  if (!isFixmap && first !== MAP_16) return false
  const key = bytes[isFixmap ? 1 : 3] ?? 0
  return (key > FIXSTR && key < NIL) || key === STR_8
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
    const value = readValue(bytes)
    const row: Row = isRow(value) ? value : { value }
    return [{ row }]
  },
  encode: ({ row }) => library().encode(toItem(row), { useBigInt64: true, maxDepth: Infinity }),
})
