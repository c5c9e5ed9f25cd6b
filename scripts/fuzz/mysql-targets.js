import { mysqlSettings } from '@rowtail/mysql'
import { Follower } from '../../packages/mysql/dist/binlog/follower.js'
import { Transactions } from '../../packages/mysql/dist/binlog/transactions.js'
import { applyOperations, NO_TABLES } from '../../packages/mysql/dist/schema/catalog.js'
import { describeTable } from '../../packages/mysql/dist/schema/column-type.js'
import { parseStatement } from '../../packages/mysql/dist/schema/parse-statement.js'
import { mutateBytes, mutateText } from './mutate.js'
import { seedFile, seedText } from './seeds.js'

const ignore = () => {}
const keyOf = (id) => id.join('\0')
const START = { file: 'binlog.000001', offset: 4 }
const settings = mysqlSettings(
  {
    hostname: 'unused',
    username: 'u',
    password: '',
    tables: 'shop.\\.*',
    'scan.binlog.newly-added-table.enabled': 'true',
  },
  ignore,
)

/** One damaged statement, on the tables that the sound ones before it have made. */
export function mysqlDdl() {
  const statements = seedText('binlog.sql')
    .split(';\n')
    .filter((text) => /^\s*(?:CREATE|ALTER|RENAME|DROP|TRUNCATE)/.test(text))
  const context = { keyOf, at: START, serverCharset: 'utf8mb4' }
  function apply(catalog, text, mariadb = false, mode = {}) {
    const operations = parseStatement(text, { database: 'shop', mode, mariadb })
    return applyOperations(catalog, operations, context)[0]
  }
  const catalogs = [NO_TABLES]
  for (const text of statements) catalogs.push(apply(catalogs.at(-1), text))
  return {
    make(random) {
      const at = random.below(statements.length)
      const mode = { ansiQuotes: random.oneIn(4), noBackslashEscapes: random.oneIn(4) }
      return {
        at,
        text: mutateText(random, statements[at], statements),
        mariadb: random.oneIn(2),
        mode,
      }
    },
    run({ at, text, mariadb, mode }) {
      return apply(catalogs[at], text, mariadb, mode).tables.map((table) =>
        describeTable(table, settings),
      )
    },
  }
}

const MAGIC_BYTES = 4
const HEADER_BYTES = 19
const CHECKSUM_BYTES = 4

/** The events of a file that a real server wrote. Checksums may be off, so the parsers must not count on them. */
function eventsOf(file) {
  const events = []
  for (let offset = MAGIC_BYTES; offset < file.length; offset = events.at(-1).end) {
    const end = offset + file.readUInt32LE(offset + 9)
    const body = file.subarray(offset + HEADER_BYTES, end - CHECKSUM_BYTES)
    events.push({ ...START, type: file[offset + 4], time: 0, body, offset, end, origin: '' })
  }
  return events
}

/** What a follower asks of a server. Where it would send a query, it finds the table gone. */
function absentServer(mariadb) {
  const utf8 = (bytes, start, end) => bytes.toString('utf8', start, end)
  return {
    settings,
    mariadb,
    keyOf,
    variables: new Map([['character_set_server', 'utf8mb4']]),
    collations: new Map(),
    charsets: { decoder: async () => utf8 },
    session: {
      texts: () => Promise.reject(Object.assign(new Error('no server'), { name: 'RowtailError' })),
    },
    notify: ignore,
    report: ignore,
  }
}

export function binlog() {
  const logs = ['mysql', 'mariadb'].map((kind) => ({
    kind,
    events: eventsOf(seedFile(`${kind}.binlog`)),
  }))
  const selection = { wants: ([database]) => database === 'shop' }
  async function follow({ kind, events }) {
    const server = absentServer(kind === 'mariadb')
    const follower = new Follower(server, selection, { position: START, catalog: NO_TABLES })
    const transactions = new Transactions(selection.wants)
    let rows = 0
    for (const event of events) {
      const release = transactions.take(event)
      for (const change of release?.changes ?? []) {
        const step = await follower.take(change, release.start, release.start)
        rows += step.events.filter(({ type }) => type === 'rows').length
      }
    }
    return rows
  }
  return Promise.all(logs.map(follow)).then((counts) => {
    if (counts.includes(0)) throw new Error('a sound binlog gave no rows')
    return {
      make(random) {
        const { kind, events } = random.pick(logs)
        // The longer of two, since the events with rows matter most.
        const [at] = [random.below(events.length), random.below(events.length)].sort(
          (a, b) => events[b].body.length - events[a].body.length,
        )
        const { type, body } = events[at]
        const damaged = {
          ...events[at],
          type: random.oneIn(15) ? random.pick(events).type : type,
          body: mutateBytes(random, body, [random.pick(events).body]),
        }
        return { kind, damaged, events: events.with(at, damaged).slice(0, at + 8) }
      },
      run: follow,
    }
  })
}
