import { formatType, RowtailError } from '@rowtail/core'
import type { CdcColumn } from './change-event.js'

export const BEHAVIORS = ['lenient', 'evolve', 'try_evolve', 'ignore', 'exception'] as const

export type Behavior = (typeof BEHAVIORS)[number]
export type SchemaChange =
  | 'add.column'
  | 'drop.column'
  | 'rename.column'
  | 'alter.column.type'
  | 'drop.table'
  | 'truncate.table'

/** What becomes of a source table's schema changes. */
export interface Evolution {
  readonly behavior: Behavior
  readonly allows: (change: SchemaChange) => boolean
}

type Columns = readonly CdcColumn[]

const find = (columns: Columns, { name }: CdcColumn): CdcColumn | undefined =>
  columns.find((column) => column.name === name)
const optional = (column: CdcColumn): CdcColumn => ({
  ...column,
  type: { ...column.type, nullable: true },
})

export function refuseChange(reason: string, column?: string): RowtailError {
  return new RowtailError('INVALID_SCHEMA', reason, {
    column,
    option: 'schema.change.behavior',
    hint: "'schema.change.behavior' is 'exception'.",
  })
}

/** The columns to write, once a table that was written with `current` has `incoming`. `renamed` has both names of each renamed column. */
export function evolve(
  table: string,
  current: Columns,
  incoming: Columns,
  { behavior, allows }: Evolution,
  renamed: readonly string[] = [],
): Columns {
  const allowed =
    (change: SchemaChange) =>
    ({ name }: CdcColumn) =>
      allows(renamed.includes(name) ? 'rename.column' : change)
  const added = incoming.filter((column) => !find(current, column)).filter(allowed('add.column'))
  const dropped = current.filter((column) => !find(incoming, column)).filter(allowed('drop.column'))
  if (behavior === 'exception') {
    // A VARIANT is a column whose type was not known yet.
    const retyped = current.filter(
      ({ type }, index) =>
        type.kind !== 'VARIANT' &&
        formatType(type) !== formatType(find(incoming, current[index]!)?.type ?? type),
    )
    const [changed] = [...added, ...dropped, ...retyped]
    if (changed) throw refuseChange(`the schema of ${table} has changed`, changed.name)
  }
  const applies = behavior !== 'ignore'
  const exact = behavior.endsWith('evolve')
  const kept = current.flatMap((column) => {
    const fresh = find(incoming, column)
    if (!fresh) return exact && dropped.includes(column) ? [] : optional(column)
    if (!(applies && allows('alter.column.type')) && column.type.kind !== 'VARIANT') return column
    return column.type.nullable && !exact ? optional(fresh) : fresh
  })
  const all = [...kept, ...(applies ? (exact ? added : added.map(optional)) : [])]
  return exact
    ? [
        ...incoming.flatMap((column) => find(all, column) ?? []),
        ...all.filter((column) => !find(incoming, column)),
      ]
    : all
}

/** The columns of tables that are routed together. Where their types differ, those of `own` stand. */
export function mergeColumns(tables: readonly Columns[], own: Columns): Columns {
  const names = new Map(tables.flat().map((column) => [column.name, find(own, column) ?? column]))
  return [...names.values()].map((column) =>
    tables.every((table) => find(table, column)) ? column : optional(column),
  )
}
