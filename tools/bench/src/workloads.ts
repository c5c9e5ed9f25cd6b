import type { ChangelogCodec, Codec, Row } from '@rowtail/core'
import { json, stringify } from '@rowtail/json'
import { formats } from '@rowtail/table'
import { makeEvent } from './events.js'
import { makeRows, tables } from './tables.js'

/** A codec, and the messages that it is timed on. */
export interface Workload {
  readonly format: string
  readonly columns: string
  readonly codec: Codec
  readonly rows: readonly Row[]
  readonly messages: readonly Buffer[]
}

/** What the MySQL connector puts in `source`. */
const source = (n: number): string =>
  `"source":{"version":"2.7.3.Final","connector":"mysql","name":"shop","ts_ms":${1.7e12 + n},"snapshot":"false","db":"shop","sequence":null,"table":"orders","server_id":223344,"gtid":null,"file":"mysql-bin.000003","pos":${n * 311},"row":0,"thread":7,"query":null}`

/** CDC messages are in their producer's form, and every fourth is an update. */
export async function makeWorkload(name: string, table: string, url?: string): Promise<Workload> {
  const [format, variant] = name.split('+') as [string, string?]
  if (variant === 'untyped') {
    const rows = Array.from({ length: 10_000 }, (_, n) => makeEvent(n, false))
    return {
      format,
      columns: '',
      codec: json(),
      rows,
      messages: rows.map((row) => Buffer.from(stringify(row))),
    }
  }
  const columns = format === 'raw' ? 'line STRING' : tables[table]!
  const codec = formats
    .find((candidate) => candidate.name === format)!
    .create({
      columns,
      ...(variant === 'schema' && { 'debezium-json.schema-include': 'true' }),
      ...(format.endsWith('json') && { [`${format}.encode.decimal-as-plain-number`]: 'true' }),
      ...(url && { [`${format}.url`]: url, [`${format}.subject`]: 'orders' }),
    })
  await codec.prepareEncode?.()
  const made = makeRows(tables[table]!, table === 'wide' ? 4000 : 20_000)
  const rows = format === 'raw' ? made.map((row) => ({ line: stringify(row) })) : made
  const messages = rows.map((row, n) => {
    if (!('encodeEnvelope' in codec)) return codec.encode({ row })!
    const before = n % 4 === 0 ? { ...row, [codec.columns![2]!.name]: null } : null
    const origin = { database: 'shop', table: 'orders', primaryKey: ['id'], timestamp: 1.7e12 + n }
    const text = (codec as ChangelogCodec)
      .encodeEnvelope({ before, after: row, ...origin })
      .toString()
    return Buffer.from(text.replace(/"source":\{[^}]*\}/, source(n)))
  })
  return { format, columns, codec, rows, messages }
}
