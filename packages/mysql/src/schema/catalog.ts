import { RowtailError } from '@rowtail/core'
import { isBefore, type Position } from '../binlog/position.js'
import { alter } from './alteration.js'
import type { Operation } from './parse-statement.js'
import type { MysqlTable, TableName } from './table.js'

export interface KnownTable extends MysqlTable {
  /** Where its schema was read from the server. Earlier events are no concern of it. */
  readonly since?: Position | undefined
}

/** The schemas as of one position. It never changes, so that a state can hold on to it. */
export interface Catalog {
  /** Each database's character set. */
  readonly databases: Readonly<Record<string, string>>
  /** The captured tables, and their neighbours, which a RENAME or a LIKE may bring in. */
  readonly tables: readonly KnownTable[]
  /** These stay captured when they are dropped and made again. */
  readonly captured: readonly TableName[]
}

export const NO_TABLES: Catalog = { databases: {}, tables: [], captured: [] }

/** Gives equal text for the names that a server takes as equal. */
export type KeyOf = (id: readonly string[]) => string

export interface ApplyContext {
  readonly keyOf: KeyOf
  /** Where the statement's transaction starts. */
  readonly at: Position
  readonly serverCharset: string
}

/** What a statement did to one table. */
export interface Effect {
  readonly id: TableName
  readonly operation: Operation
  /** Why its schema is no longer known. */
  readonly lost?: string | undefined
}

export function applyOperations(
  catalog: Catalog,
  operations: readonly Operation[],
  { keyOf, at, serverCharset }: ApplyContext,
): [Catalog, Effect[]] {
  const tables = new Map(catalog.tables.map((table) => [keyOf(table.id), table]))
  const databases = new Map(Object.entries(catalog.databases))
  const effects: Effect[] = []
  const isAhead = (id: TableName): boolean => {
    const since = tables.get(keyOf(id))?.since
    return since !== undefined && isBefore(at, since)
  }

  /** `make` gives the table that the name has from now on, if it has one. */
  function set(id: TableName, operation: Operation, make: () => MysqlTable | undefined): void {
    if (isAhead(id)) return
    let table: MysqlTable | undefined, lost: string | undefined
    try {
      table = make()
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
      lost = error.reason
    }
    if (table) tables.set(keyOf(id), { ...table, id, since: undefined })
    else tables.delete(keyOf(id))
    effects.push({ id, operation, lost })
  }

  for (const operation of operations) {
    if (operation.type === 'write') continue
    if ('database' in operation) {
      const key = keyOf([operation.database])
      if (operation.type === 'drop database') {
        databases.delete(key)
        for (const { id } of [...tables.values()])
          if (keyOf([id[0]]) === key) set(id, { type: 'drop', id }, () => undefined)
      } else if (
        operation.type === 'alter database'
          ? operation.charset
          : !(operation.optional && databases.has(key))
      )
        databases.set(key, operation.charset ?? serverCharset)
      continue
    }
    const { id } = operation
    const known = tables.get(keyOf(id))
    const charset = databases.get(keyOf([id[0]])) ?? serverCharset
    if (operation.type === 'create') {
      if (!(operation.optional && known))
        set(id, operation, () =>
          operation.like
            ? tables.get(keyOf(operation.like))
            : alter({ id, charset, columns: [], primaryKey: [] }, operation.alteration, charset),
        )
    } else if (operation.type === 'alter')
      set(id, operation, () => known && alter(known, operation.alteration, charset))
    else if (operation.type === 'rename') {
      const moved = isAhead(id) ? undefined : known
      set(id, operation, () => undefined)
      set(operation.to, operation, () => moved)
    } else
      set(id, operation, () => {
        if (operation.type === 'unreadable')
          throw new RowtailError('INVALID_SCHEMA', operation.reason)
        return operation.type === 'drop' ? undefined : known
      })
  }
  return [
    { ...catalog, databases: Object.fromEntries(databases), tables: [...tables.values()] },
    effects,
  ]
}
