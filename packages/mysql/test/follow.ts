import { randomBytes } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { mysqlSettings, readMysql } from '@rowtail/mysql'
import { onTestFinished } from 'vitest'

/** Reads one database's tables in the background, as a job would. */
export function follow(database, name, options = {}, stored = undefined, parallelism = 1) {
  const stop = new AbortController()
  const job = {
    events: [],
    messages: [],
    progress: stored,
    error: undefined,
    ended: false,
    onStep: undefined,
  }
  const onMessage = (message) => job.messages.push(message)
  const settings = mysqlSettings({ ...database.options, tables: name, ...options }, onMessage)
  const selection = {
    wants: ([own, table]) => own === name && !table.startsWith('_'),
    keyColumnOf: () => settings.keyColumns,
  }
  const done = (async () => {
    const read = readMysql(settings, {
      selection,
      parallelism,
      onMessage,
      signal: stop.signal,
      stored: async () => stored && JSON.parse(JSON.stringify(stored)),
    })
    for await (const steps of read)
      for (const step of steps) {
        job.events.push(...step.events)
        job.progress = step.progress
        if ((await job.onStep?.(step)) === 'stop') return
      }
  })()
    .catch((error) => (job.error = error))
    .finally(() => (job.ended = true))
  onTestFinished(() => (stop.abort(), done))

  return Object.assign(job, {
    done,
    stop: () => (stop.abort(), done),
    /** Waits until all that the server has logged is read, or the read has ended. */
    async catchUp() {
      while (
        !job.ended &&
        (!job.progress || job.progress === stored || job.progress.unread.length > 0)
      )
        await sleep(10)
      const [{ File, Position }] = await database.sql(
        `CREATE DATABASE mark_${randomBytes(8).toString('hex')}; SHOW MASTER STATUS`,
      )
      const behind = ({ file, offset }) => file < File || (file === File && offset < Position)
      while (!job.ended && behind(job.progress.position)) await sleep(10)
      if (job.error) throw job.error
      return job
    },
    changes: (table = undefined) =>
      job.events.flatMap((event) =>
        event.type === 'rows' && (!table || event.table.table[1] === table) ? event.changes : [],
      ),
    rows: (table = undefined) => job.changes(table).map(({ after }) => after),
  })
}
