import { randomInt } from 'node:crypto'
import type { MysqlStep, Progress } from '../progress.js'
import type { TableSelection } from '../selection.js'
import type { Server } from '../server/server.js'
import { Follower } from './follower.js'
import { isBefore, showPosition } from './position.js'
import { readEvents } from './read-events.js'
import { readPrepared } from './scan-log.js'
import { type Release, Transactions } from './transactions.js'

/** Steps are handed on once their events took this many bytes. */
const BATCH_BYTES = 64 * 1024

/** Follows the binlog for ever. What came before a failure is handed on first. */
export async function* followLog(
  server: Server,
  selection: TableSelection,
  from: Progress,
): AsyncGenerator<MysqlStep[], void> {
  const { position } = from
  const follower = new Follower(server, selection, from)
  const transactions = new Transactions(selection.wants)
  const steps: MysqlStep[] = []
  let size = 0
  const take = (): MysqlStep[] => ((size = 0), steps.splice(0))

  /** Gives the number of changes that it got through. */
  async function pass(
    { start }: Release,
    changes: Release['changes'],
    from: number,
  ): Promise<number> {
    const behind = isBefore(position, start) ? 0 : (position.events ?? 0)
    let at = from
    for (; at < changes.length && size < BATCH_BYTES; at++) {
      const change = changes[at]!
      if (change.ordinal <= behind) continue
      steps.push(await follower.take(change, start, { ...start, events: change.ordinal }))
      size += change.event.body.length
    }
    return at
  }

  server.report(`following the binlog from ${showPosition(position)}`)
  try {
    for await (const events of readEvents(
      server,
      position,
      server.settings.serverId ?? randomInt(5400, 6400),
    )) {
      for (const event of events) {
        const release = transactions.take(event)
        if (!release) continue
        for await (const { changes } of release.lookUp
          ? readPrepared(server, release.lookUp, release, selection.wants)
          : [release])
          for (let at = 0; (at = await pass(release, changes, at)) < changes.length;) yield take()
        // The events that open a dump stand at its start, which may be inside a transaction.
        if (!release.next || !isBefore(position, release.next)) continue
        if (steps.at(-1)?.events.length === 0) steps.pop()
        steps.push(follower.moveTo(release.next))
      }
      yield take()
    }
  } catch (error) {
    yield take()
    throw error
  }
}
