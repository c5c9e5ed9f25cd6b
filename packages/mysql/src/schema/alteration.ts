import { RowtailError } from '@rowtail/core'
import { type ColumnClause, withCharset } from './parse-column.js'
import { type MysqlColumn, type MysqlTable, sameColumn } from './table.js'

/** What the clauses of one statement do to a table. `CREATE TABLE` alters an empty one. */
export interface Alteration {
  /** In the statement's order. `old` is the column that a clause replaces. */
  readonly columns: (Partial<ColumnClause> & { old?: string; name: string; optional: boolean })[]
  readonly dropped: { name: string; optional: boolean }[]
  /** Empty where the key is dropped. */
  primaryKey?: string[]
  /** `null` stands for the database's. */
  charset?: string | null
  converts?: boolean
  hidesColumns?: boolean
  cascades?: boolean
}

export function changesColumns({ columns, dropped, primaryKey, charset }: Alteration): boolean {
  return columns.length + dropped.length > 0 || primaryKey !== undefined || charset !== undefined
}

const missing = (name: string): RowtailError =>
  new RowtailError('INVALID_SCHEMA', `the table was not known to have a column '${name}'`)

/**
 * As in MySQL, every clause names a column by what it was called before the statement, so that two
 * can swap names, and `AFTER` by what it is called afterwards.
 */
export function alter(
  table: MysqlTable,
  alteration: Alteration,
  databaseCharset: string,
): MysqlTable {
  const charset =
    alteration.charset === null ? databaseCharset : (alteration.charset ?? table.charset)
  const find = (name: string): MysqlColumn | undefined =>
    table.columns.find((own) => sameColumn(own.name, name))
  for (const { name, optional } of alteration.dropped)
    if (!optional && !find(name)) throw missing(name)
  const kept = table.columns.filter(
    (own) => !alteration.dropped.some(({ name }) => sameColumn(name, own.name)),
  )
  const columns = [...kept]
  const successors = new Map(kept.map((own) => [own.name, own.name]))
  const defined = alteration.columns.flatMap(({ old, name, optional, column, after, isKey }) => {
    const before = kept.find((own) => sameColumn(own.name, old ?? name))
    if (optional && (old === undefined ? before : !before)) return []
    if (old !== undefined && !before) throw missing(old)
    const made = column ? withCharset(column, column.charset ?? charset) : { ...before!, name }
    if (old !== undefined) {
      columns[kept.indexOf(before!)] = made
      successors.set(before!.name, name)
    }
    return [{ made, after, isKey, isNew: old === undefined }]
  })
  for (const { made, after, isNew } of defined) {
    if (!isNew && after === undefined) continue
    if (!isNew) columns.splice(columns.indexOf(made), 1)
    const at = after == null ? -1 : columns.findIndex(({ name }) => sameColumn(name, after))
    if (after != null && at < 0) throw missing(after)
    columns.splice(after === undefined ? columns.length : at + 1, 0, made)
  }
  const inline = defined.flatMap(({ made, isKey }) => (isKey ? made.name : []))
  const named =
    inline.length > 0
      ? inline
      : (alteration.primaryKey ??
        table.primaryKey.flatMap(
          (name) =>
            successors.get(name) ?? (columns.some((own) => sameColumn(own.name, name)) ? name : []),
        ))
  const primaryKey = named.map((name) => {
    const column = columns.find((own) => sameColumn(own.name, name))
    if (!column) throw missing(name)
    return column.name
  })
  return {
    id: table.id,
    charset,
    columns: columns
      .map((column) => (alteration.converts ? withCharset(column, charset) : column))
      .map((column) =>
        primaryKey.includes(column.name) ? { ...column, nullable: false } : column,
      ),
    primaryKey,
    hidesColumns: table.hidesColumns ?? alteration.hidesColumns,
    cascades: table.cascades ?? alteration.cascades,
  }
}
