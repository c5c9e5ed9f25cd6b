import { type Change, type Notice, RowtailError } from '@rowtail/core'
import { compileRowBuilder } from '@rowtail/core/internal'
import { compileCondition, type InsertStatement } from '@rowtail/sql'
import { selectedColumns } from '@rowtail/sql/internal'
import type { DecodedRecord } from './decoded-record.js'
import { compileWhere } from './read/where.js'
import type { Table } from './table.js'

const LEFT_OUT: Notice = {
  code: 'NO_ROW',
  message: "the view's condition leaves it out",
  fix: "Nothing, if the view's condition is as it was meant.",
}

/** A table as one of its views shows it. It can only be read. */
export function viewTable(
  table: Table,
  name: string,
  query: InsertStatement['query'] & { kind: 'select' },
): Table {
  const warnings = [...table.warnings]
  const options = { timeZone: table.timeZone }
  const onUnknownFunction = (unknown: string): void =>
    void warnings.push(`a column of ${name} is NULL, since Rowtail has no function ${unknown}`)
  const { scope, selected } = selectedColumns(query, table.columns!, {
    ...options,
    onUnknownFunction,
  })
  const columns = selected.map(({ name, type }) => ({ name, type }))
  const passes = query.where ? compileCondition(query.where, scope, options) : () => true
  const build = compileRowBuilder(columns.map((column) => column.name))
  const convert = (changes: readonly Change[]): Change[] =>
    changes
      .filter(({ row }) => passes(row))
      .map(({ kind, row }) => ({ kind, row: build(selected.map(({ evaluate }) => evaluate(row))) }))

  function through(decoded: DecodedRecord): DecodedRecord {
    try {
      const changes = convert(decoded.changes)
      const notices =
        changes.length === 0 && decoded.changes.length > 0
          ? [...decoded.notices, LEFT_OUT]
          : decoded.notices
      return { ...decoded, changes, columns, notices }
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
      return { ...decoded, changes: [], failure: { error, part: 'value' } }
    }
  }
  const readOnly = (): never => {
    throw new RowtailError('INVALID_SQL', `${name} is a view, and cannot be written to`)
  }
  return {
    ...table,
    name,
    columns,
    warnings,
    schema: {
      columns: query.items.map(({ formula }, at) => ({
        kind: 'computed',
        name: columns[at]!.name,
        formula: formula!,
      })),
      primaryKey: undefined,
      watermark: undefined,
    },
    decode: (record) => convert(table.decode(record)),
    inspect: (record) => through(table.inspect(record)),
    stream() {
      const stream = table.stream()
      return { ...stream, inspect: (record) => through(stream.inspect(record)) }
    },
    where: (condition, onUnsuited?: (error: RowtailError) => void) =>
      compileWhere(condition, columns, { ...options, onUnsuited }, false),
    prepareEncode: readOnly,
    encode: readOnly,
  }
}
