import type { Column, Row } from '@rowtail/core'
import { implicitName } from '../parse/merge-view.js'
import type { Select, TableSchema } from '../syntax.js'
import {
  type Compiled,
  compileExpression,
  type CompileOptions,
  rowScope,
  type Scope,
} from './compile.js'

/** A table's columns with their types. A computed one with an unknown function has the type NULL. */
export function columnsOf({ columns }: TableSchema): Column[] {
  const stored = rowScope(columns.filter((column) => column.kind !== 'computed'))
  return columns.map((column) => ({
    name: column.name,
    type:
      column.kind === 'computed'
        ? compileExpression(column.formula, stored, { onUnknownFunction() {} }).type
        : column.type,
  }))
}

/** A query's items over its table's columns, and the scope for its condition. */
export function selectedColumns(
  { items, alias, from }: Select,
  columns: readonly Column[],
  options: CompileOptions,
): { scope: Scope<Row>; selected: (Column & Compiled<Row>)[] } {
  const own = rowScope(columns)
  const whole: Compiled<Row> = {
    type: { kind: 'ROW', fields: columns, nullable: false },
    evaluate: (row) => row,
  }
  const scope: Scope<Row> = {
    names: own.names,
    resolve: (name) =>
      own.resolve(name) ?? (name === (alias ?? from.split('.').at(-1)) ? whole : undefined),
  }
  const selected = items.flatMap(({ formula, alias: name }, index) => {
    if (!formula)
      return columns.map((column) => ({ name: column.name, ...own.resolve(column.name)! }))
    return {
      name: name ?? implicitName(formula, index),
      ...compileExpression(formula, scope, options),
    }
  })
  return { scope, selected }
}
