import type { Row, Value } from '@rowtail/core'
import { compileRowBuilder } from '@rowtail/core/internal'
import { type MysqlColumn, type MysqlTable, quoteName } from '../schema/table.js'
import type { Server } from '../server/server.js'
import type { RawRow } from '../server/session.js'
import { compactJson } from './binary-json.js'
import { type Meaning, meaningOf } from './meaning.js'

const NUMBERS = /int$|^(?:year|float|double|decimal|enum|set)$/
const TIMES = /^(?:date|time)/

/** What to select for a column. A plain SELECT would round a FLOAT, and a label does not tell its index. */
export function selected({ name, type }: MysqlColumn): string {
  const column = quoteName(name)
  if (type === 'float' || type === 'double') return `${column} * 1e0`
  if (type === 'enum' || type === 'set') return `CAST(${column} AS UNSIGNED)`
  return /^(?:uuid|inet)/.test(type)
    ? `CAST(${column} AS BINARY(${type === 'inet4' ? 4 : 16}))`
    : column
}

/** A selected value as SQL that compares with the column in the column's own order. */
export function literal({ type, charset }: MysqlColumn, bytes: Buffer): string {
  const text = bytes.toString('latin1').replace(/[^-+\d.e: ]/g, '')
  if (NUMBERS.test(type))
    return /^(?:float|double)$/.test(type) && !text.includes('e')
      ? `${text}e0`
      : text.replace(/[: ]/g, '')
  if (TIMES.test(type)) return `'${text}'`
  if (type === 'bit') return BigInt(`0x${bytes.toString('hex')}`).toString()
  return `${charset ? `_${charset.replace(/\W/g, '')} ` : ''}x'${bytes.toString('hex')}'`
}

function valueReader(
  { type }: MysqlColumn,
  { ofNumber, ofTime, ofBytes }: Meaning,
  compact: boolean,
): (bytes: Buffer) => Value {
  const ascii = (bytes: Buffer): string => bytes.toString('latin1')
  // ZEROFILL puts zeros in front.
  if (type === 'decimal')
    return (bytes) => (bytes[0] === 48 ? ascii(bytes).replace(/^0+(?=\d)/, '') : ascii(bytes))
  if (type === 'bigint' || type === 'set') return (bytes) => ofNumber(BigInt(ascii(bytes)))
  if (NUMBERS.test(type)) return (bytes) => ofNumber(Number(ascii(bytes)))
  if (TIMES.test(type)) return (bytes) => ofTime(ascii(bytes))
  if (type === 'json')
    return (bytes) => (compact ? compactJson(bytes.toString()) : bytes.toString())
  return (bytes) => ofBytes(bytes, 0, bytes.length)
}

/** Reads the rows that `selected` gives for all of a table's columns. */
export async function rowReader(table: MysqlTable, server: Server): Promise<(row: RawRow) => Row> {
  const readers: ((bytes: Buffer) => Value)[] = []
  for (const column of table.columns)
    readers.push(
      valueReader(column, await meaningOf(table, column, server), server.settings.compactJson),
    )
  const build = compileRowBuilder(table.columns.map(({ name }) => name))
  return (row) => build(row.map((bytes, at) => bytes && readers[at]!(bytes)))
}
