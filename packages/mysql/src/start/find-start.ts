import { RowtailError } from '@rowtail/core'
import { optionError } from '@rowtail/core/internal'
import { FIRST_OFFSET, type Position, showPosition } from '../binlog/position.js'
import { FORMAT_DESCRIPTION } from '../binlog/read-events.js'
import { findEvent } from '../binlog/scan-log.js'
import { startsTransaction } from '../binlog/transactions.js'
import { declarations } from '../options.js'
import { isLost } from '../server/errors.js'
import { listLogs } from '../server/positions.js'
import type { Server } from '../server/server.js'

/** Where the startup mode says to read the binlog from. */
export async function findStart(server: Server, now: Position): Promise<Position> {
  const { mode, file, offset, gtids, timestamp } = server.settings
  const found = (event: Position | undefined): Position =>
    event ? { file: event.file, offset: event.offset } : now
  if (mode === 'specific-offset' && gtids !== undefined)
    return found(
      await findEvent(server, { gtids }, startsTransaction).catch((error: unknown) => {
        throw isLost(error) && /gtid/i.test(error.reason)
          ? optionError(declarations.gtids.key, error.reason)
          : error
      }),
    )
  if (mode === 'specific-offset') return { file: file!, offset: Math.max(FIRST_OFFSET, offset!) }
  if (mode !== 'earliest-offset' && mode !== 'timestamp') return now
  const files = (await listLogs(server)).map((end) => ({ file: end.file, offset: FIRST_OFFSET }))
  if (mode === 'earliest-offset') return files[0]!
  const second = timestamp! - (timestamp! % 1000)
  let from = files.pop()!
  for (; (await findEvent(server, from, () => true))!.time >= second; from = files.pop()!)
    if (files.length === 0) {
      server.notify(
        `the binlog begins after '${declarations.timestamp.key}', so any earlier changes are gone`,
      )
      break
    }
  return found(
    await findEvent(server, from, (event) => startsTransaction(event) && event.time >= second),
  )
}

/** Makes sure that the server still has a position and lets this user read from it, and notes its file's origin. */
export async function checkPosition(
  server: Server,
  position: Position,
  resumes: boolean,
): Promise<Position> {
  const logs = await listLogs(server)
  const hint = resumes
    ? "Delete the pipeline's state topic for a new snapshot, and raise binlog_expire_logs_seconds."
    : "Choose a position that SHOW BINARY LOGS has, or 'scan.startup.mode: initial'."
  const refuse = (why: string): RowtailError =>
    new RowtailError(
      'OFFSET_OUT_OF_RANGE',
      `the binlog cannot be read from ${showPosition(position)}: ${why}`,
      { hint },
    )
  const end = logs.find(({ file }) => file === position.file)
  if (!end)
    throw refuse(
      `the file is purged, or is another server's; this one has ${logs[0]!.file} to ${logs.at(-1)!.file}`,
    )
  const { origin } = (await findEvent(
    server,
    { file: position.file, offset: FIRST_OFFSET },
    () => true,
  ))!
  if (origin !== (position.origin ?? origin))
    throw refuse("the log has been reset, or is another server's")
  if (position.offset > end.offset) throw refuse(`the file ends at ${end.offset}`)
  if (!resumes) await findEvent(server, position, ({ type }) => type !== FORMAT_DESCRIPTION)
  return { ...position, origin }
}
