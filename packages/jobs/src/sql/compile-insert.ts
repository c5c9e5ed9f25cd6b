import {
  type Change,
  type Column,
  formatType,
  type Row,
  RowtailError,
  type SqlType,
} from '@rowtail/core'
import {
  compileCast,
  didYouMean,
  isNumeric,
  isText,
  setField,
  sqlError,
  timeZone,
  within,
} from '@rowtail/core/internal'
import {
  type Compiled,
  compileCondition,
  compileExpression,
  type InsertStatement,
  rowScope,
  type CompileOptions,
  type Script,
} from '@rowtail/sql'
import { selectedColumns } from '@rowtail/sql/internal'
import type { Table } from '@rowtail/table'

type Query<Kind> = Extract<InsertStatement['query'], { kind: Kind }>

/** What a statement needs to know of a table, which may be another connector's. */
export interface Relation extends Pick<
  Table,
  'name' | 'columns' | 'writableColumns' | 'schema' | 'timeZone' | 'changelog'
> {
  readonly sink: Pick<Table['sink'], 'ignoreChangelog'>
}

type Listeners = Pick<CompileOptions, 'onDifference' | 'onRefusal' | 'onUnknownFunction'>

/** The changes of `INSERT ... VALUES`. */
export function compileValues(
  script: Script,
  insert: InsertStatement,
  { rows }: Query<'values'>,
  sink: Relation,
  listeners: Listeners,
): Change[] {
  return rows.map((formulas) => {
    const items = formulas.map((formula) =>
      compileExpression(formula, rowScope([]), { ...listeners, timeZone: sink.timeZone }),
    )
    return { kind: '+I', row: projection(script, insert, items, sink)({}) }
  })
}

/** Turns a source's changes into the sink's, for `INSERT ... SELECT`. */
export function compileSelect(
  script: Script,
  insert: InsertStatement,
  query: Query<'select'>,
  source: Relation,
  sink: Relation,
  listeners: Listeners,
): (changes: readonly Change[]) => Change[] {
  if (source.changelog && !sink.changelog && !sink.sink.ignoreChangelog) {
    throw sqlError(
      script.sql,
      insert.at,
      `${source.name} is a changelog, and ${sink.name} takes only inserts`,
      "Write to 'upsert-kafka', or in a format such as debezium-json.",
    )
  }
  const options = { ...listeners, timeZone: source.timeZone }
  const { scope, selected } = selectedColumns(query, source.columns!, options)
  const project = projection(script, insert, selected, sink)
  const passes = query.where && compileCondition(query.where, scope, options)
  return (changes) =>
    (passes ? changes.filter(({ row }) => passes(row)) : changes).map(({ kind, row }) => ({
      kind,
      row: project(row),
    }))
}

function projection(
  { sql }: Script,
  insert: InsertStatement,
  items: readonly Compiled<Row>[],
  sink: Relation,
): (row: Row) => Row {
  const refuse = (reason: string, hint?: string): RowtailError =>
    sqlError(sql, insert.at, reason, hint)
  const writable = sink.writableColumns!
  const names = writable.map(({ name }) => name)
  const targets = (insert.columns ?? names).map((name): Column => {
    if (!names.includes(name))
      throw refuse(`${sink.name} has no column '${name}' to write`, didYouMean(name, names))
    return writable[names.indexOf(name)]!
  })
  if (targets.length !== items.length)
    throw refuse(
      `the query gives ${items.length} columns, and ${sink.name} takes ${targets.length}: ${targets.map(({ name }) => name).join(', ')}`,
    )
  const required = writable.filter(
    ({ name, type }) => !type.nullable || sink.schema!.primaryKey?.includes(name),
  )
  const missing = required.find((column) => !targets.includes(column))
  if (missing) throw refuse(`the column ${missing.name} is NOT NULL, and the query leaves it out`)

  const steps = targets.map((column, index) => {
    const { type, evaluate } = items[index]!
    if (isSurelyAMistake(type, column.type))
      throw refuse(
        `the column ${column.name} is ${formatType(column.type)}, and the query gives it ${formatType(type)}`,
        'Check the order of the columns, or add a CAST.',
      )
    return {
      name: column.name,
      evaluate,
      cast: compileCast(type, column.type, timeZone(sink.timeZone)),
      notNull: required.includes(column),
    }
  })
  return (row) => {
    const result: Row = {}
    for (const { name, evaluate, cast, notNull } of steps) {
      try {
        const value = cast(evaluate(row))
        if (value === null && notNull)
          throw new RowtailError('INVALID_VALUE', 'it is NULL, and declared NOT NULL')
        setField(result, name, value)
      } catch (error) {
        throw within(error, name)
      }
    }
    return result
  }
}

/** An explicit cast could do these, and Flink makes the user write it. */
function isSurelyAMistake(from: SqlType, to: SqlType): boolean {
  if (from.kind === 'NULL' || from.kind === 'VARIANT') return false
  return isText(from) !== isText(to) || isNumeric(from) !== isNumeric(to)
}
