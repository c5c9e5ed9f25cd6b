import type { TokenStream } from '@rowtail/core/internal'
import { columnsOf, selectedColumns } from '../evaluate/statement-columns.js'
import type { ColumnDefinition, InsertStatement, TableStatement } from '../syntax.js'
import { type Defined, readNamedQuery } from './parse-insert.js'
import { findTable } from './parse-schema.js'

/** Reads the query of a `CREATE TABLE AS`. As in Flink, the columns that the table adds come first. */
export function readTableQuery(
  tokens: TokenStream,
  table: TableStatement,
  defined: Defined,
): [TableStatement, InsertStatement] {
  const query = readNamedQuery(tokens, defined)
  const { selected } = selectedColumns(query, columnsOf(findTable(defined.tables, query.from)!), {})
  const names = selected.map(({ name }) => name)
  const queried = selected.map(
    ({ name, type }): ColumnDefinition =>
      table.columns.find((column) => column.name === name) ?? {
        kind: 'physical',
        name,
        type: { ...type, nullable: true },
      },
  )
  return [
    {
      ...table,
      columns: [...table.columns.filter(({ name }) => !names.includes(name)), ...queried],
    },
    { at: table.places.get('')!, target: table.name, columns: names, query },
  ]
}
