// The last step for a value, which the snapshot and the binlog share so that they cannot differ.
import { toFloat, type Value } from '@rowtail/core'
import { formatUuid, toHex } from '@rowtail/core/internal'
import { isBoolean } from '../schema/column-type.js'
import type { MysqlColumn, MysqlTable } from '../schema/table.js'
import type { Server } from '../server/server.js'
import type { Decode } from './charsets.js'
import { geometryText } from './geometry.js'

/** How one column's stored values become a row's. */
export interface Meaning {
  /** For integers, floats, ENUM and SET. */
  readonly ofNumber: (value: number | bigint) => Value
  /** For dates and times, from the text that SELECT gives in UTC. */
  readonly ofTime: (text: string) => Value
  /** For text, bytes, BIT, geometry and addresses. */
  readonly ofBytes: (bytes: Buffer, start: number, end: number) => Value
}

/** A copy, so that a row does not keep a whole packet alive, with the zeros that the binlog leaves out. */
function padded(bytes: Buffer, start: number, end: number, length = 0): Uint8Array {
  const copy = new Uint8Array(Math.max(length, end - start))
  bytes.copy(copy, 0, start, end)
  return copy
}

function inet6Text(bytes: Uint8Array): string {
  const text = new URL(`http://[${toHex(bytes).replace(/.{4}(?!$)/g, '$&:')}]`).hostname.slice(
    1,
    -1,
  )
  const [, mapped] = /^::(ffff:|)[^:]+:[^:]+$/.exec(text) ?? []
  return mapped === undefined ? text : `::${mapped}${bytes.slice(12).join('.')}`
}

function bytesMeaning({ type, length }: MysqlColumn, decode: Decode): Meaning['ofBytes'] {
  switch (type) {
    case 'binary':
      return (bytes, start, end) => padded(bytes, start, end, length)
    case 'varbinary':
    case 'blob':
      return padded
    case 'bit':
      return length === 1
        ? (bytes, start) => bytes[start] === 1
        : (bytes, start, end) => padded(bytes, start, end).reverse()
    case 'geometry':
      return (bytes, start, end) => geometryText(bytes.subarray(start, end))
    case 'uuid':
      return (bytes, start, end) => formatUuid(padded(bytes, start, end, 16))
    case 'inet4':
      return (bytes, start, end) => padded(bytes, start, end, 4).join('.')
    case 'inet6':
      return (bytes, start, end) => inet6Text(padded(bytes, start, end, 16))
    default:
      return decode
  }
}

export async function meaningOf(
  { id, primaryKey }: MysqlTable,
  column: MysqlColumn,
  { charsets, settings, notify }: Server,
): Promise<Meaning> {
  const { name, type, labels = [], unsigned, length } = column
  const tell = (what: string): void => notify(`${id.join('.')}.${name} holds ${what}`)
  // Two keys must not become one.
  const isKey = primaryKey.includes(name)

  function numberMeaning(): Meaning['ofNumber'] {
    if (type === 'enum')
      return (index) => {
        if (index > labels.length) throw new RangeError(`${name} has no label ${index}`)
        return labels[Number(index) - 1] ?? ''
      }
    if (type === 'set') return (bits) => labels.filter((_, at) => (BigInt(bits) >> BigInt(at)) & 1n)
    if (type === 'float') return length ? (value) => value : (value) => toFloat(value as number)
    if (isBoolean(column, settings))
      return (value) => {
        if (value === 0 || value === 1) return value === 1
        if (isKey) return value
        tell(
          "a number besides 0 and 1, which is written as true; 'treat-tinyint1-as-boolean.enabled: false' keeps it",
        )
        return true
      }
    if (type === 'bigint' && unsigned) return String
    return type === 'bigint' || (type === 'int' && unsigned) ? BigInt : Number
  }

  function ofTime(text: string): Value {
    if (type === 'time') return text
    if (!isKey && (text.startsWith('0000') || text.startsWith('00', 5) || text.startsWith('00', 8)))
      return (tell('a date with a zero year, month or day, which is written as null'), null)
    return type === 'date'
      ? text
      : `${text.slice(0, 10)}T${text.slice(11)}${type === 'timestamp' ? 'Z' : ''}`
  }

  return {
    ofNumber: numberMeaning(),
    ofTime,
    ofBytes: bytesMeaning(
      column,
      await charsets.decoder(labels.length > 0 ? 'utf8' : (column.charset ?? 'utf8')),
    ),
  }
}
