import type { MysqlStep, Progress } from '../progress.js'
import { describeTable } from '../schema/column-type.js'
import { showTable, tableFrom } from '../schema/load-tables.js'
import type { TableName } from '../schema/table.js'
import type { TableSelection } from '../selection.js'
import { isChangedTable } from '../server/errors.js'
import type { Server } from '../server/server.js'
import { type RawRow, Session } from '../server/session.js'
import { rowReader } from '../values/from-select.js'
import { boundQuery, pageKey, pageQuery, type Range } from './pages.js'

/** Pages start small, and grow to the option's size or to about this many bytes. */
const [FIRST_PAGE, PAGE_BYTES] = [64, 512 * 1024]
const REPORT_INTERVAL = 10_000

const rowCount = (count: number): string =>
  `${count.toLocaleString('en')} row${count === 1 ? '' : 's'}`

/**
 * Reads the unread tables, each page as it is at that moment. The binlog is then read from before
 * the first, which puts right whatever changed meanwhile.
 */
export async function* readSnapshot(
  server: Server,
  selection: TableSelection,
  from: Progress,
  parallelism: number,
): AsyncGenerator<MysqlStep, void> {
  const sessions: Session[] = []
  let progress = from
  try {
    while (sessions.length < parallelism && progress.unread.length > 0)
      sessions.push(await Session.open(server.settings))
    while (progress.unread.length > 0)
      try {
        for await (const step of readTable(server, selection, progress, sessions)) {
          progress = step.progress
          yield step
        }
      } catch (error) {
        // The table changed under a query. The next round reads it as it is now.
        if (!isChangedTable(error)) throw error
      }
  } finally {
    for (const session of sessions) session.close()
  }
}

/** A page, unless the table is no longer as `definition` says. A transaction keeps it from changing between the two. */
async function fetchPage(
  session: Session,
  id: TableName,
  definition: string,
  sql: string,
): Promise<RawRow[] | undefined> {
  const [, rows, now] = await Promise.all([
    session.rows('START TRANSACTION READ ONLY'),
    session.rows(sql),
    showTable(session, id),
    session.rows('COMMIT'),
  ])
  return now === definition ? rows : undefined
}

async function estimateRows({ session }: Server, id: TableName): Promise<number> {
  const [database, table] = id.map((name) => `_utf8mb4 x'${Buffer.from(name).toString('hex')}'`)
  return Number(
    (
      await session.texts(
        `SELECT table_rows FROM information_schema.tables WHERE table_schema = ${database} AND table_name = ${table}`,
      )
    )[0]?.[0],
  )
}

/** Reads the first unread table to its end, or until its definition changes. */
async function* readTable(
  server: Server,
  selection: TableSelection,
  from: Progress,
  sessions: readonly Session[],
): AsyncGenerator<MysqlStep, void> {
  const { session, settings, notify, report } = server
  const id = from.unread[0]!
  const finished = { ...from, unread: from.unread.slice(1), cursor: undefined }
  const definition = await showTable(session, id)
  if (definition === undefined) {
    notify(`${id.join('.')} was dropped or renamed before its snapshot ended`)
    yield { events: [], progress: finished }
    return
  }
  const table = await tableFrom(session, id, definition, server.mariadb)
  const [described, read, key] = [
    describeTable(table, settings),
    await rowReader(table, server),
    pageKey(table, selection),
  ]
  const spelled = key.map(({ name, type, charset }) => [name, type, charset ?? []].flat().join(' '))
  const cursor = from.cursor?.key.join() === spelled.join() ? from.cursor : undefined
  const estimate = await estimateRows(server, id)
  let [count, size, reported] = [
    cursor?.rows ?? 0,
    Math.min(FIRST_PAGE, settings.pageSize),
    Date.now(),
  ]
  report(
    `snapshot of ${id.join('.')}: ${cursor ? `going on after ${rowCount(count)}` : 'starting'}${from.unread.length > 1 ? `; tables to come: ${from.unread.length - 1}` : ''}`,
  )

  let turn = 0
  let last: Promise<Range | undefined> = Promise.resolve({
    after: undefined,
    through: cursor?.after,
  })
  /** Bounds are found one after another, and their pages are fetched side by side. */
  function ask(): Promise<(Range & { rows: RawRow[] | undefined }) | undefined> {
    const [own, isFirst] = [sessions[turn % sessions.length]!, turn++ === 0]
    last = last.then(async (before) => {
      if (!isFirst && !before?.through) return undefined
      const [bound] = await session.rows(boundQuery(table, key, before!.through, size))
      return { after: before!.through, through: bound?.map((value) => value!.toString('hex')) }
    })
    const page = last.then(
      async (range) =>
        range && {
          ...range,
          rows: await fetchPage(own, id, definition!, pageQuery(table, key, range)),
        },
    )
    page.catch(() => {})
    return page
  }

  const coming = sessions.map(ask)
  try {
    for (;;) {
      const { rows, through } = (await coming.shift())!
      if (!rows) return
      let bytes = 1
      for (const row of rows) for (const value of row) bytes += (value?.length ?? 0) + 16
      size = Math.max(
        1,
        Math.min(settings.pageSize, size * 4, Math.ceil((PAGE_BYTES * rows.length) / bytes)),
      )
      coming.push(ask())
      count += rows.length
      yield {
        events: [
          {
            type: 'rows',
            table: described,
            changes: rows.map((row) => ({ after: read(row) })),
            time: 0,
          },
        ],
        progress: through
          ? { ...from, cursor: { key: spelled, after: through, rows: count } }
          : finished,
      }
      if (!through) return report(`snapshot of ${id.join('.')}: done, ${rowCount(count)}`)
      if (Date.now() - reported < REPORT_INTERVAL) continue
      reported = Date.now()
      report(
        `snapshot of ${id.join('.')}: ${rowCount(count)}${estimate > count ? ` of about ${estimate.toLocaleString('en')}` : ''}`,
      )
    }
  } finally {
    if (!server.signal?.aborted) await Promise.allSettled(coming)
  }
}
