import { setTimeout as sleep } from 'node:timers/promises'
import { NoticeLog } from '@rowtail/core/internal'
import { followLog } from './binlog/follow-log.js'
import type { MysqlSettings } from './options.js'
import type { MysqlStep, Progress } from './progress.js'
import { describeTable } from './schema/column-type.js'
import type { TableSelection } from './selection.js'
import { isLost } from './server/errors.js'
import { openServer, type Server } from './server/server.js'
import { readSnapshot } from './snapshot/read-snapshot.js'
import { checkPosition } from './start/find-start.js'
import { planRead } from './start/plan-read.js'

export interface SourceOptions {
  readonly selection: TableSelection
  /** How many connections read the snapshot. */
  readonly parallelism: number
  /** Asked for once the server has been found fit. */
  readonly stored: () => Promise<Progress | undefined>
  /** Ends the read quietly. */
  readonly signal?: AbortSignal | undefined
  readonly onMessage: (message: string) => void
}

const USUAL_RETRIES = 3

/**
 * Reads a snapshot and then the binlog, and goes on after a lost connection. The first step has the
 * schema of each captured table, and whatever can be refused is refused before it.
 */
export async function* readMysql(
  settings: MysqlSettings,
  { selection, parallelism, stored, signal, onMessage }: SourceOptions,
): AsyncGenerator<readonly MysqlStep[], void> {
  const notices = new NoticeLog(onMessage)
  const notify = (message: string): void => notices.once(message)
  let progress: Progress | undefined
  let failures = 0

  async function* read(server: Server): AsyncGenerator<readonly MysqlStep[], void> {
    if (progress) await checkPosition(server, progress.position, true)
    else {
      const planned = await planRead(server, selection, await stored())
      const captured = new Set(planned.catalog.captured.map(server.keyOf))
      const tables = planned.catalog.tables.filter(({ id }) => captured.has(server.keyOf(id)))
      yield [
        {
          events: tables.map((table) => ({
            type: 'schema',
            table: describeTable(table, settings),
            renamed: [],
          })),
          progress: planned,
        },
      ]
    }
    for await (const step of readSnapshot(server, selection, progress!, parallelism)) yield [step]
    if (settings.mode !== 'snapshot') yield* followLog(server, selection, progress!)
  }

  while (!signal?.aborted) {
    let server: Server | undefined
    const close = (): void => server?.session.close()
    signal?.addEventListener('abort', close)
    try {
      server = await openServer({ settings, signal, notify, report: onMessage })
      for await (const steps of read(server)) {
        progress = steps.at(-1)?.progress ?? progress
        if (steps.length > 0) failures = 0
        yield steps
        signal?.throwIfAborted()
      }
      return
    } catch (error) {
      if (signal?.aborted) return
      // A job that has started waits for its server, unless it is told how long.
      if (
        !isLost(error) ||
        ++failures > (settings.retries ?? (progress ? Infinity : USUAL_RETRIES))
      )
        throw error
      if (failures % 10 === 1) onMessage(`${error.reason}; trying again`)
      await sleep(Math.min(5000, 250 * 2 ** failures), undefined, { signal }).catch(() => {})
    } finally {
      signal?.removeEventListener('abort', close)
      close()
    }
  }
}
