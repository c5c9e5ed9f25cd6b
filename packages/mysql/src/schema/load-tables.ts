import { RowtailError } from '@rowtail/core'
import { isServerError } from '../server/errors.js'
import type { Server } from '../server/server.js'
import type { Session } from '../server/session.js'
import { alter } from './alteration.js'
import { charsetNamed } from './parse-column.js'
import { parseStatement } from './parse-statement.js'
import {
  type MysqlColumn,
  type MysqlTable,
  quoteName,
  quoteTable,
  type TableName,
} from './table.js'

const OWN_DATABASES = "('mysql', 'sys', 'information_schema', 'performance_schema')"

/** The tables that this user may see, outside the server's own databases. */
export async function listTables(session: Session): Promise<TableName[]> {
  const rows = await session.texts(
    `SELECT table_schema, table_name FROM information_schema.tables WHERE table_type IN ('BASE TABLE', 'SYSTEM VERSIONED') AND table_schema NOT IN ${OWN_DATABASES} ORDER BY 1, 2`,
  )
  return rows.map(([database, table]) => [database!, table!])
}

export async function loadDatabases({ session, keyOf }: Server): Promise<Record<string, string>> {
  const rows = await session.texts(
    'SELECT schema_name, default_character_set_name FROM information_schema.schemata',
  )
  return Object.fromEntries(
    rows.map(([name, charset]) => [keyOf([name!]), charsetNamed(charset!)!]),
  )
}

/** A table's `CREATE TABLE` without its counter, or nothing if it is gone. */
export async function showTable(session: Session, id: TableName): Promise<string | undefined> {
  try {
    const [row] = await session.texts(`SHOW CREATE TABLE ${quoteTable(id)}`)
    return row![1]!.replace(/(\n\) ENGINE=\w+) AUTO_INCREMENT=\d+/, '$1')
  } catch (error) {
    if (isServerError(error, 'NO_SUCH_TABLE', 'BAD_DB')) return undefined
    throw error
  }
}

export async function tableFrom(
  session: Session,
  id: TableName,
  sql: string,
  mariadb: boolean,
): Promise<MysqlTable> {
  const [operation] = parseStatement(sql, { database: id[0], mode: {}, mariadb })
  if (operation?.type !== 'create')
    throw new RowtailError(
      'INVALID_SCHEMA',
      `${id.join('.')} cannot be read: ${operation?.type === 'unreadable' ? operation.reason : 'it is no table'}`,
      {
        hint: "Leave it out with 'tables.exclude'.",
      },
    )
  const table = alter(
    { id, charset: 'utf8mb4', columns: [], primaryKey: [] },
    operation.alteration,
    'utf8mb4',
  )
  const columns: MysqlColumn[] = []
  for (const column of table.columns) columns.push(await withTrueLabels(session, id, column))
  return { ...table, columns }
}

/** The server shows a character such as an emoji in a label as `?`. A row that has the label shows it whole. */
async function withTrueLabels(
  session: Session,
  id: TableName,
  column: MysqlColumn,
): Promise<MysqlColumn> {
  if (!column.labels?.some((label) => label.includes('?'))) return column
  const [labels, name] = [[...column.labels], quoteName(column.name)]
  for (const [at, label] of labels.entries()) {
    if (!label.includes('?')) continue
    const bit = 1n << BigInt(at)
    const test = column.type === 'set' ? `${name} & ${bit}` : `${name} = ${at + 1}`
    const [row] = await session.texts(
      `SELECT CONVERT(${name} USING utf8mb4), BIT_COUNT(${name} & ${bit - 1n}) FROM ${quoteTable(id)} WHERE ${test} LIMIT 1`,
    )
    if (row) labels[at] = column.type === 'set' ? row[0]!.split(',')[Number(row[1])]! : row[0]!
  }
  return { ...column, labels }
}
