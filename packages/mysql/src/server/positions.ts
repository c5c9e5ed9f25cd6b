import { setTimeout as sleep } from 'node:timers/promises'
import { optionError } from '@rowtail/core/internal'
import type { Position } from '../binlog/position.js'
import type { TableName } from '../schema/table.js'
import { isLost } from './errors.js'
import type { Server } from './server.js'

/** Twice the longest delay that a server can be told to put between logging and committing. */
const BLIND_WAIT = 2000

/** Gives nothing where the server refuses a query. */
const refused = (error: unknown): undefined | Promise<never> =>
  isLost(error) ? Promise.reject(error) : undefined

/** The end of each binlog file, oldest first. */
export async function listLogs({ session }: Server): Promise<Position[]> {
  return (await session.texts('SHOW BINARY LOGS')).map(([file, size]) => ({
    file: file!,
    offset: Number(size),
  }))
}

async function logStatus({ session, variables, mariadb }: Server): Promise<(string | undefined)[]> {
  const renamed = !mariadb && parseFloat(variables.get('version')!) >= 8.2
  return (await session.texts(renamed ? 'SHOW BINARY LOG STATUS' : 'SHOW MASTER STATUS'))[0]!
}

async function endOfLog(server: Server): Promise<Position> {
  const [file, offset] = await logStatus(server)
  return { file: file!, offset: Number(offset) }
}

/**
 * A position all of whose changes a SELECT now sees. MySQL logs a transaction before it commits, and
 * holds a COMMIT lock from before the one until after the other, so this waits for those locks.
 */
export async function visiblePosition(server: Server): Promise<Position> {
  const { session, mariadb, notify } = server
  if (mariadb) {
    const status = new Map(
      (await session.texts("SHOW STATUS LIKE 'binlog_snapshot_%'")) as [string, string][],
    )
    return {
      file: status.get('Binlog_snapshot_file')!,
      offset: Number(status.get('Binlog_snapshot_position')),
    }
  }
  const position = await endOfLog(server)
  const watched = await session
    .rows(
      "SELECT 1 FROM performance_schema.setup_instruments WHERE name = 'wait/lock/metadata/sql/mdl' AND enabled = 'YES'",
    )
    .catch(refused)
  if (!watched?.length) {
    notify(
      `performance_schema does not show this user the locks, so commits under way get ${BLIND_WAIT / 1000} s to end before the snapshot`,
    )
    return sleep(BLIND_WAIT, position)
  }
  const committing = async (): Promise<string[]> =>
    (
      await session.texts(
        "SELECT owner_thread_id, owner_event_id, object_instance_begin FROM performance_schema.metadata_locks WHERE object_type = 'COMMIT' AND lock_type = 'INTENTION_EXCLUSIVE' AND lock_status = 'GRANTED'",
      )
    ).map(String)
  for (let open = await committing(); open.length > 0; await sleep(20)) {
    const still = await committing()
    open = open.filter((lock) => still.includes(lock))
  }
  return position
}

/** Refuses a server that would keep changes to these tables out of its binlog. */
export async function checkLogged(server: Server, tables: readonly TableName[]): Promise<void> {
  const { session, variables, keyOf } = server
  const [only, ignored] = (await logStatus(server))
    .slice(2, 4)
    .map((list) => (list ? list.split(',').map((name) => keyOf([name])) : undefined))
  for (const [database] of tables)
    if (only ? !only.includes(keyOf([database])) : ignored?.includes(keyOf([database])))
      throw optionError(
        'tables',
        `the binlog leaves out the database ${database}`,
        "Change the server's binlog-do-db or binlog-ignore-db.",
      )
  if (variables.get('log_slave_updates') !== 'OFF') return
  const sources =
    (await session.rows('SHOW REPLICA STATUS').catch(refused)) ??
    (await session.rows('SHOW SLAVE STATUS').catch(refused))
  if (sources?.length)
    throw optionError(
      'hostname',
      'the server is a replica that does not log what it replicates',
      'Start it with --log-slave-updates, or read from its source.',
    )
}
