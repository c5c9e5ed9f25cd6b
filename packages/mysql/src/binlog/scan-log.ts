// Reads of the binlog that do not follow it.
import { RowtailError } from '@rowtail/core'
import type { TableName } from '../schema/table.js'
import { listLogs } from '../server/positions.js'
import type { Server } from '../server/server.js'
import type { DumpStart } from './open-dump.js'
import { FIRST_OFFSET, isBefore, type Position, showPosition } from './position.js'
import { type LogEvent, readEvents } from './read-events.js'
import { type Release, Transactions } from './transactions.js'

export async function findEvent(
  server: Server,
  from: DumpStart,
  test: (event: LogEvent) => boolean,
): Promise<LogEvent | undefined> {
  for await (const events of readEvents(server, from)) {
    const found = events.find(test)
    if (found) return found
  }
  return undefined
}

/** The transactions that start from one position up to another. An XA transaction comes where it was prepared. */
export async function* scanLog(
  server: Server,
  from: Position,
  until: Position,
  wants: (id: TableName) => boolean,
): AsyncGenerator<Release, void> {
  const transactions = new Transactions(wants, false)
  for await (const events of readEvents(server, from))
    for (const event of events) {
      const release = transactions.take(event)
      if (release && !isBefore(release.start, until)) return
      if (release) yield release
    }
}

/** Reads again what an XA transaction prepared, which may be any time before its commit. */
export async function* readPrepared(
  server: Server,
  xid: string,
  commit: Release,
  wants: (id: TableName) => boolean,
): AsyncGenerator<Release, void> {
  let until = commit.next!
  for (const { file } of (await listLogs(server)).reverse()) {
    const from = { file, offset: FIRST_OFFSET }
    if (!isBefore(from, until)) continue
    let found: Release | undefined
    for await (const release of scanLog(server, from, until, () => false))
      if (release.prepares === xid) found = release
    if (found) return yield* scanLog(server, found.start, found.next!, wants)
    until = from
  }
  throw new RowtailError(
    'OFFSET_OUT_OF_RANGE',
    `${showPosition(commit.start)}: the XA transaction ${xid} is committed here, and the binlog that has its rows is purged`,
  )
}
