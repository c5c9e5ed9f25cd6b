// The keys that Kafka's own serializers write, and the windows that Kafka Streams puts after them.
import {
  choiceOption,
  type Column,
  defineFormat,
  type Format,
  invalidValue,
  parseType,
  type Row,
  type Value,
} from '@rowtail/core'
import { formatEpochMillis, formatUuid, lazy, showValue, textToValue } from '@rowtail/core/internal'
import { raw } from '@rowtail/raw'

interface KeyCodec {
  decode(bytes: Uint8Array): Value
  encode(text: string): Uint8Array
}

function scalar(name: string): KeyCodec {
  const type = parseType(name)
  const codec = raw({ columns: [{ name: 'value', type }] })
  return {
    decode: (bytes) => codec.decode(bytes)[0]!.row.value!,
    encode: (text) => codec.encode({ row: { value: textToValue(text, type, 'SQL') } })!,
  }
}

const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i

const KEYS: Readonly<Record<string, () => KeyCodec>> = {
  long: () => scalar('BIGINT'),
  int: () => scalar('INT'),
  short: () => scalar('SMALLINT'),
  double: () => scalar('DOUBLE'),
  float: () => scalar('FLOAT'),
  string: () => scalar('STRING'),
  // Java's own serializer writes a UUID as text, which is read too.
  uuid: () => ({
    decode(bytes) {
      const text = bytes.length === 16 ? formatUuid(bytes) : Buffer.from(bytes).toString('latin1')
      if (!UUID.test(text))
        throw invalidValue('a UUID of 16 bytes or 36 characters', `${bytes.length} bytes`)
      return text
    },
    encode(text) {
      if (!UUID.test(text)) throw invalidValue('a UUID', showValue(text))
      return Buffer.from(text.replaceAll('-', ''), 'hex')
    },
  }),
}

/** The times that follow a key, in their order. */
const WINDOWS = { time: ['windowStart'], session: ['windowEnd', 'windowStart'] } as const

function timeAt(bytes: Uint8Array, at: number): string {
  const millis = Number(new DataView(bytes.buffer, bytes.byteOffset).getBigInt64(at))
  if (millis < 0 || millis > 2.5e14) throw invalidValue("a window's time", `${millis} ms`)
  return formatEpochMillis(millis)
}

function timeBytes(time: Value | undefined): Uint8Array {
  const millis =
    typeof time === 'string'
      ? Date.parse(time.replace(/(?<=:\d\d(?:\.\d+)?)(?<![-+]\d\d:\d\d)$/, 'Z'))
      : NaN
  if (Number.isNaN(millis)) throw invalidValue("a window's time", showValue(time))
  const bytes = Buffer.alloc(8)
  bytes.writeBigInt64BE(BigInt(millis))
  return bytes
}

/** A plain key is the one column `value`, or the table's one key field. With a window, the columns are `key` and its times. */
export const keyFormats: readonly Format[] = Object.entries(KEYS).map(([name, make]) => {
  const codec = lazy(make)
  const nameOf = (columns: readonly Column[] | undefined, fallback: string): string =>
    columns?.find((column) => !column.name.startsWith('window'))?.name ?? fallback
  return defineFormat<{ window?: keyof typeof WINDOWS }>({
    name,
    options: { window: choiceOption('window', ['time', 'session']) },
    decode(bytes, { columns, options: { window } }) {
      const times = window ? WINDOWS[window] : []
      const end = bytes.length - 8 * times.length
      if (end < 0) throw invalidValue('a key with a window', `${bytes.length} bytes`)
      const row: Row = {
        [nameOf(columns, window ? 'key' : 'value')]: codec().decode(bytes.subarray(0, end)),
      }
      for (let at = times.length; at-- > 0;) row[times[at]!] = timeAt(bytes, end + 8 * at)
      return [{ row }]
    },
    encode({ row }, { columns, options: { window } }) {
      const value = row[nameOf(columns, window ? 'key' : 'value')] ?? null
      if (value === null) return null
      if (typeof value === 'object') throw invalidValue(`a ${name} key`, showValue(value))
      return Buffer.concat([
        codec().encode(`${value}`),
        ...(window ? WINDOWS[window] : []).map((time) => timeBytes(row[time])),
      ])
    },
  })
})
