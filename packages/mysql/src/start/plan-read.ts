import { optionError } from '@rowtail/core/internal'
import { isBefore } from '../binlog/position.js'
import type { Progress } from '../progress.js'
import { describeTable } from '../schema/column-type.js'
import { listTables, loadDatabases } from '../schema/load-tables.js'
import type { TableName } from '../schema/table.js'
import type { TableSelection } from '../selection.js'
import { grantHint, isChangedTable } from '../server/errors.js'
import { checkLogged } from '../server/positions.js'
import type { Server } from '../server/server.js'
import type { Session } from '../server/session.js'
import { pageKey, pageQuery, type Range } from '../snapshot/pages.js'
import { loadTables, tellAbout, tellUncaptured } from './capture.js'
import { checkPosition, findStart } from './find-start.js'
import { schemasAt } from './history.js'

/** Where a read starts, afresh or from what was stored. It refuses all that can be known to fail. */
export async function planRead(
  server: Server,
  selection: TableSelection,
  stored: Progress | undefined,
): Promise<Progress> {
  const { settings, session, keyOf } = server
  const all = await listTables(session)
  const progress = await (stored
    ? resume(server, selection, all, stored)
    : begin(server, selection, all))
  const { catalog } = progress
  await checkLogged(server, catalog.captured)
  const [captured, unread] = [
    new Set(catalog.captured.map(keyOf)),
    new Set(progress.unread.map(keyOf)),
  ]
  for (const table of catalog.tables.filter(({ id }) => captured.has(keyOf(id)))) {
    describeTable(table, settings)
    tellAbout(server, table)
    if (!unread.has(keyOf(table.id))) continue
    const key = pageKey(table, selection)
    if (!stored) await checkSelectable(session, pageQuery(table, key, WHOLE_TABLE))
  }
  return progress
}

const WHOLE_TABLE: Range = { after: undefined, through: undefined }

/** Finds a missing grant before anything is written. A table that has just changed is left to the snapshot. */
async function checkSelectable(session: Session, query: string): Promise<void> {
  try {
    await session.rows(`${query} LIMIT 0`)
  } catch (error) {
    if (!isChangedTable(error)) throw error
  }
}

async function begin(
  server: Server,
  { wants }: TableSelection,
  all: readonly TableName[],
): Promise<Progress> {
  const { settings } = server
  const captured = all.filter(wants)
  if (captured.length === 0) {
    const some = all.slice(0, 5).map((id) => id.join('.'))
    const hint =
      some.length > 0
        ? `A pattern is database.table, and \\.* is any text. This user sees ${some.join(', ')}${all.length > 5 ? ' and more' : ''}.`
        : `This user sees no table. ${grantHint(settings)}`
    throw optionError(
      'tables',
      `no table matches '${settings.tables}'${settings.excluded ? ` without '${settings.excluded}'` : ''}`,
      hint,
    )
  }
  const databases = new Set(captured.map(([database]) => database))
  const [tables, now] = await loadTables(
    server,
    all.filter(([database]) => databases.has(database)),
    wants,
  )
  const position = await checkPosition(server, await findStart(server, now), false)
  const today = { databases: await loadDatabases(server), tables, captured }
  return {
    position,
    catalog: isBefore(position, now) ? await schemasAt(server, today, position, now) : today,
    unread: settings.mode === 'initial' || settings.mode === 'snapshot' ? captured : [],
  }
}

async function resume(
  server: Server,
  { wants }: TableSelection,
  all: readonly TableName[],
  stored: Progress,
): Promise<Progress> {
  const { settings, keyOf } = server
  const kept = stored.catalog.captured.filter(wants)
  if (kept.length === 0)
    throw optionError(
      'name',
      `the stored state is that of a job which reads ${stored.catalog.captured[0]?.join('.')}, and none of these tables`,
      "Give this pipeline a 'name' of its own, or delete the state topic.",
    )
  const position = await checkPosition(server, stored.position, true)
  const known = new Set(kept.map(keyOf))
  const fresh = all.filter((id) => wants(id) && !known.has(keyOf(id)))
  const unread = stored.unread.filter(wants)
  const progress = {
    position,
    catalog: { ...stored.catalog, captured: kept },
    unread,
    cursor: unread[0] === stored.unread[0] ? stored.cursor : undefined,
  }
  if (settings.followsNewTables) {
    // Those that are created later in the binlog join there. The others are followed from here.
    const [tables, now] = await loadTables(server, fresh, wants)
    const past = await schemasAt(
      server,
      { ...progress.catalog, tables, captured: fresh },
      position,
      now,
    )
    return {
      ...progress,
      catalog: adding(
        server,
        progress.catalog,
        past.tables.filter(({ id }) => wants(id) && !known.has(keyOf(id))),
      ),
    }
  }
  if (!settings.snapshotsNewTables)
    return (fresh.forEach((id) => tellUncaptured(server, id)), progress)
  const [tables, since] = await loadTables(server, fresh, wants)
  return {
    ...progress,
    catalog: adding(
      server,
      progress.catalog,
      tables.map((table) => ({ ...table, since })),
    ),
    unread: [...unread, ...tables.map(({ id }) => id)],
  }
}

function adding(
  { keyOf }: Server,
  catalog: Progress['catalog'],
  tables: Progress['catalog']['tables'],
): Progress['catalog'] {
  const added = new Set(tables.map(({ id }) => keyOf(id)))
  return {
    ...catalog,
    tables: [...catalog.tables.filter(({ id }) => !added.has(keyOf(id))), ...tables],
    captured: [...catalog.captured, ...tables.map(({ id }) => id)],
  }
}
