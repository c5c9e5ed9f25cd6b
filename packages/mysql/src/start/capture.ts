import { RowtailError } from '@rowtail/core'
import { type Position, showPosition } from '../binlog/position.js'
import { declarations } from '../options.js'
import type { Catalog } from '../schema/catalog.js'
import { showTable, tableFrom } from '../schema/load-tables.js'
import type { MysqlTable, TableName } from '../schema/table.js'
import { isLost } from '../server/errors.js'
import { visiblePosition } from '../server/positions.js'
import type { Server } from '../server/server.js'
import { schemasAt } from './history.js'

/** Today's schemas, and a position that they hold for. One that is not `needed` is left out if it cannot be read. */
export async function loadTables(
  server: Server,
  ids: readonly TableName[],
  needed: (id: TableName) => boolean,
): Promise<[MysqlTable[], Position]> {
  const { session, mariadb } = server
  async function attempt<T>(id: TableName, work: Promise<T>): Promise<T | undefined> {
    return work.catch((error: unknown) => {
      if (needed(id) || isLost(error) || !(error instanceof RowtailError)) throw error
      return undefined
    })
  }
  const show = (): Promise<(string | undefined)[]> =>
    Promise.all(ids.map((id) => attempt(id, showTable(session, id))))
  for (;;) {
    const [before, position, after] = [await show(), await visiblePosition(server), await show()]
    if (before.some((sql, at) => sql !== after[at])) continue
    const tables = await Promise.all(
      ids.map(
        async (id, at) => after[at] && attempt(id, tableFrom(session, id, after[at], mariadb)),
      ),
    )
    return [tables.flatMap((table) => table || []), position]
  }
}

/** Adds a table that was made of one whose schema is not known. */
export async function adoptTable(
  server: Server,
  catalog: Catalog,
  id: TableName,
  at: Position,
): Promise<Catalog> {
  const [today, now] = await loadTables(server, [id], () => true)
  const tables = await schemasAt(
    server,
    { ...catalog, tables: today, captured: [id] },
    at,
    now,
    true,
  )
  server.report(`${showPosition(at)}: the columns of ${id.join('.')} were read from the server`)
  return { ...catalog, tables: [...catalog.tables, ...tables.tables] }
}

export function tellUncaptured({ settings, notify }: Server, id: TableName): void {
  const { snapshotsNewTables, followsNewTables } = declarations
  notify(
    settings.snapshotsNewTables
      ? `${id.join('.')} is new, and will be read from the job's next start`
      : `${id.join('.')} matches 'tables' but is newer than the job, and is not read; set '${snapshotsNewTables.key}' or '${followsNewTables.key}'`,
  )
}

/** Tells what a captured table's topic will lack. */
export function tellAbout(
  { notify }: Server,
  { id, primaryKey, cascades, columns }: MysqlTable,
): void {
  const name = id.join('.')
  if (primaryKey.length === 0)
    notify(
      `${name} has no primary key: its records share one key, and a change made during its snapshot may come twice`,
    )
  if (cascades)
    notify(
      `${name} has a foreign key that cascades, and the binlog has no trace of the rows that it changes`,
    )
  for (const column of columns)
    if (column.charset === 'utf8mb4' && column.labels?.some((label) => /^\?|\?\?|\s\?/.test(label)))
      notify(
        `a label of ${name}.${column.name} has a '?', which is also how the server shows an emoji`,
      )
}
