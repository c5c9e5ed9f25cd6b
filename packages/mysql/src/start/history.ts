import { optionError } from '@rowtail/core/internal'
import { FIRST_OFFSET, isBefore, type Position, showPosition } from '../binlog/position.js'
import { readStatement } from '../binlog/read-statement.js'
import { scanLog } from '../binlog/scan-log.js'
import { changesColumns } from '../schema/alteration.js'
import { applyOperations, type Catalog, type KnownTable, NO_TABLES } from '../schema/catalog.js'
import { isServerError } from '../server/errors.js'
import { listLogs } from '../server/positions.js'
import type { Server } from '../server/server.js'

/** What the statements in the oldest files up to a position say of the tables that they create. */
async function replay(server: Server, { databases }: Catalog, until: Position): Promise<Catalog> {
  let catalog: Catalog = { ...NO_TABLES, databases }
  const oldest = { file: (await listLogs(server))[0]!.file, offset: FIRST_OFFSET }
  for await (const { start, changes } of scanLog(server, oldest, until, () => false))
    for (const change of changes)
      if (change.type === 'statement')
        [catalog] = applyOperations(catalog, ...(await readStatement(server, change.query, start)))
  return catalog
}

/**
 * The catalog at a position in the past, from today's. A table that has changed since then must
 * have been created in the binlog, or else have no rows there before its last change.
 * With `skipsFirst`, the transaction at that position counts as done.
 */
export async function schemasAt(
  server: Server,
  today: Catalog,
  from: Position,
  now: Position,
  skipsFirst = false,
): Promise<Catalog> {
  const { keyOf } = server
  const captured = new Set(today.captured.map(keyOf))
  const written = new Set<string>()
  /** For each table that changed: where it last did, whether it had rows before that, and whether it began by being made. */
  const changed = new Map<string, { last: Position; hadRows: boolean; made: boolean }>()
  let first: Position | undefined
  for await (const { start, next, changes } of scanLog(server, from, now, (id) =>
    captured.has(keyOf(id)),
  )) {
    if (skipsFirst && !isBefore(from, start)) {
      first = next ?? first
      continue
    }
    for (const change of changes) {
      if (change.type === 'rows') written.add(keyOf(change.map.id))
      else
        for (const operation of (await readStatement(server, change.query, start))[0]) {
          if (
            !('id' in operation) ||
            operation.type === 'truncate' ||
            operation.type === 'move rows'
          )
            continue
          if (operation.type === 'alter' && !changesColumns(operation.alteration)) continue
          for (const key of [operation.id, ...('to' in operation ? [operation.to] : [])].map(
            keyOf,
          )) {
            const replaces =
              operation.type === 'create' ||
              operation.type === 'drop' ||
              key !== keyOf(operation.id)
            const made = changed.get(key)?.made ?? (replaces && !written.has(key))
            changed.set(key, { last: next ?? start, hadRows: written.has(key), made })
          }
        }
    }
  }
  if (changed.size === 0) return today
  // A server that has turned GTIDs on will not send what it logged before.
  const history = await replay(server, today, first ?? from).catch((error: Error) =>
    isServerError(error, 'BINLOG') ? { ...today, tables: [] } : Promise.reject(error),
  )
  const past = new Map(history.tables.map((table) => [keyOf(table.id), table]))
  const tables = today.tables.flatMap((table): KnownTable | [] => {
    const key = keyOf(table.id)
    const change = changed.get(key)
    if (!change) return table
    if (past.has(key) || change.made || !captured.has(key)) return past.get(key) ?? []
    if (!change.hadRows) return { ...table, since: change.last }
    throw optionError(
      'scan.startup.mode',
      `${table.id.join('.')} has been altered since ${showPosition(from)}, and the binlog no longer tells its columns there`,
      `Start at ${showPosition(change.last)} or later, or with a snapshot.`,
    )
  })
  const present = new Set(today.tables.map(({ id }) => keyOf(id)))
  const gone = skipsFirst
    ? []
    : history.tables.filter(({ id }) => changed.has(keyOf(id)) && !present.has(keyOf(id)))
  return { ...today, databases: history.databases, tables: [...tables, ...gone] }
}
