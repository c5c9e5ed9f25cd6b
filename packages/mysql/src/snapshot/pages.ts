import { optionError } from '@rowtail/core/internal'
import { declarations } from '../options.js'
import {
  type MysqlColumn,
  type MysqlTable,
  quoteName,
  quoteTable,
  sameColumn,
} from '../schema/table.js'
import type { TableSelection } from '../selection.js'
import { literal, selected } from '../values/from-select.js'

/** The rows whose keys come after one bound, up to another. A bound is its columns' values in hexadecimal. */
export interface Range {
  readonly after: readonly string[] | undefined
  readonly through: readonly string[] | undefined
}

/** The columns that order a table's pages. */
export function pageKey(
  { id, columns, primaryKey }: MysqlTable,
  { keyColumnOf }: TableSelection,
): MysqlColumn[] {
  const option = declarations.keyColumns.key
  const names = primaryKey.length > 0 ? primaryKey : [keyColumnOf(id)]
  return names.map((name) => {
    if (name === undefined)
      throw optionError(
        option,
        `${id.join('.')} has no primary key, so its snapshot cannot be paged`,
        `Set '${option}: ${id.join('.')}:COLUMN', or leave it out with 'tables.exclude'.`,
      )
    const column = columns.find((own) => sameColumn(own.name, name))
    if (!column) throw optionError(option, `${id.join('.')} has no column '${name}'`)
    if (primaryKey.length === 0 && /^(?:json|geometry|text|blob)$/.test(column.type))
      throw optionError(
        option,
        `${id.join('.')}.${name} is ${column.type.toUpperCase()}, which gives pages no order`,
      )
    return column
  })
}

/** Spelled column by column, since MySQL uses no index for a comparison of rows. */
function compared(key: readonly MysqlColumn[], bound: readonly string[], last: '>' | '<='): string {
  const test = (at: number, operator: string): string =>
    `${quoteName(key[at]!.name)} ${operator} ${literal(key[at]!, Buffer.from(bound[at]!, 'hex'))}`
  const branches = key.map((_, at) =>
    [
      ...key.slice(0, at).map((_, before) => test(before, '=')),
      test(at, at === key.length - 1 ? last : last[0]!),
    ].join(' AND '),
  )
  return `(${branches.join(' OR ')})`
}

/** The driver refuses some names, such as `__proto__`. */
const selectList = (columns: readonly MysqlColumn[]): string =>
  columns.map((column, at) => `${selected(column)} AS c${at}`).join(', ')

/** Selects the key of a page's last row. */
export function boundQuery(
  { id }: MysqlTable,
  key: readonly MysqlColumn[],
  after: Range['after'],
  size: number,
): string {
  const table = quoteTable(id)
  const order = key.map(({ name }) => `${table}.${quoteName(name)}`)
  return `SELECT ${selectList(key)} FROM ${table} WHERE ${after ? compared(key, after, '>') : `${order[0]} IS NOT NULL`} ORDER BY ${order.join(', ')} LIMIT 1 OFFSET ${size - 1}`
}

/** Rows whose key is NULL belong to the first page. */
export function pageQuery(
  { id, columns }: MysqlTable,
  key: readonly MysqlColumn[],
  { after, through }: Range,
): string {
  const table = quoteTable(id)
  const tests = [
    after && compared(key, after, '>'),
    through && compared(key, through, '<='),
  ].filter(Boolean)
  const where = `${tests.join(' AND ') || 'TRUE'}${!after && key[0]!.nullable ? ` OR ${table}.${quoteName(key[0]!.name)} IS NULL` : ''}`
  return `SELECT ${selectList(columns)} FROM ${table} WHERE ${where}`
}
