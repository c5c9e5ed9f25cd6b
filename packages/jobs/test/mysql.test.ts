import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { sharedBroker, sharedDatabase } from '@rowtail/broker'
import { runPipeline } from '@rowtail/jobs'
import { connect } from '@rowtail/kafka'
import { DATABASES, describeWith, utf8 } from '@rowtail/test-support'
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from 'vitest'
import { readTopic } from './read-topic.js'

describeWith(DATABASES[0][1], 'pipelines from MySQL', () => {
  let broker, cluster, database, sql, name
  let count = 0
  beforeAll(async () => {
    ;[broker, database] = await Promise.all([sharedBroker(), sharedDatabase('mysql')])
    sql = database.sql
    cluster = await connect({
      brokers: broker.brokers,
      properties: { 'isolation.level': 'read_committed' },
    })
  })
  afterAll(() => Promise.all([cluster?.close(), database?.close()]))
  beforeEach(async () => {
    name = `pipeline${count++}`
    await sql(
      `CREATE DATABASE ${name}; USE ${name}; CREATE TABLE t (id INT PRIMARY KEY, a INT, b VARCHAR(9)); INSERT INTO t VALUES (1, 10, 'x')`,
    )
  })

  const yamlOf = ({ source, sink, pipeline, ...more }) =>
    JSON.stringify({
      source: { type: 'mysql', ...database.options, tables: `${name}.\\.*`, ...source },
      sink: { type: 'kafka', 'properties.bootstrap.servers': broker.brokers[0], ...sink },
      pipeline: { name, ...pipeline },
      ...more,
    })
  async function start(blocks = {}) {
    const [stop, messages] = [new AbortController(), []]
    let ended = false
    const text = typeof blocks === 'string' ? blocks : yamlOf(blocks)
    const done = runPipeline(text, {
      signal: stop.signal,
      onMessage: (message) => messages.push(message),
    })
      .then(
        () => undefined,
        (error) => error,
      )
      .finally(() => (ended = true))
    onTestFinished(() => (stop.abort(), done))
    await vi.waitUntil(() => ended || messages.join().includes('following'), 30_000)
    return { messages, done, stop: () => (stop.abort(), done) }
  }
  /** The topics whose names hold one of these words. The broker has other suites' topics too. */
  const topics = async (...words) =>
    (await cluster.topics())
      .map((topic) => topic.name)
      .filter((topic) => words.some((word) => topic.includes(word)))
  async function read(topic, least) {
    return vi.waitFor(async () => {
      const records = await readTopic(cluster, topic)
      expect(records.length).toBeGreaterThanOrEqual(least)
      return records.map(({ key, value }) =>
        [key, value].map((bytes) => Buffer.from(bytes).toString()),
      )
    }, 20_000)
  }
  /** Each record's operation and row, with its columns in their order. */
  const changes = async (least) =>
    (await read(`${name}.t`, least))
      .map(([, value]) => JSON.parse(value))
      .map(
        ({ op, before, after }) => `${op} ${JSON.stringify(after ?? before).replaceAll('"', '')}`,
      )

  test("a pipeline like the manual's runs, and resumes with no setting", async () => {
    for (const id of [
      'adb.a',
      'bdb.user_table_1',
      'bdb.user_table_1_old',
      'app.order_1',
      'w.order_1',
    ])
      await sql(
        `CREATE DATABASE IF NOT EXISTS ${id.split('.')[0]}; CREATE TABLE ${id} (id BIGINT UNSIGNED PRIMARY KEY, t TIME(1)); INSERT INTO ${id} VALUES (18446744073709551615, '-1:00:00.5')`,
      )
    const yaml = `source:
  type: mysql
  name: Shop
  hostname: 127.0.0.1
  port: ${database.port}
  username: cdc
  password: ${database.options.password}
  tables: adb.\\.*, bdb.user_table_[0-9]+, [app|web].order_\\.*
  server-id: 5401-5404
sink:
  type: kafka
  properties.bootstrap.servers: PLAINTEXT://${broker.brokers[0]}
pipeline:
  name: Shop to Kafka
  parallelism: 2`
    const first = await start(yaml)
    expect(await first.stop()).toBeUndefined()
    expect(first.messages.join()).toContain('(app|web)')
    expect(await topics('adb', 'user_table', 'order_1', 'Shop')).toEqual([
      'adb.a',
      'bdb.user_table_1',
      expect.stringMatching(/^rowtail-pipeline-Shop-to-Kafka-\w{8}$/),
      'w.order_1',
    ])
    await sql('UPDATE adb.a SET id = 2')
    await start(yaml)
    const [old, source] = [
      '{"id":18446744073709551615,"t":"-01:00:00.5"}',
      '"source":{"db":"adb","table":"a"}',
    ]
    expect(await read('adb.a', 3)).toEqual([
      [
        '{"TableId":"adb.a","id":18446744073709551615}',
        `{"before":null,"after":${old},"op":"c",${source}}`,
      ],
      [
        '{"TableId":"adb.a","id":18446744073709551615}',
        `{"before":${old},"after":null,"op":"d",${source}}`,
      ],
      [
        '{"TableId":"adb.a","id":2}',
        `{"before":null,"after":{"id":2,"t":"-01:00:00.5"},"op":"c",${source}}`,
      ],
    ])
  })

  test.each([
    ['lenient', {}, 'c {id:2,a:7,b:null,c:3}', 'c {id:3,a:null,b:null,c:4,d:8}'],
    ['evolve', {}, 'c {c:3,id:2,a:7}', 'c {c:4,id:3,d:8}'],
    [
      'evolve',
      { 'exclude.schema.changes': ['drop', 'rename.column'] },
      'c {c:3,id:2,a:7,b:null}',
      'c {c:4,id:3,a:null,b:null}',
    ],
    ['ignore', {}, 'c {id:2,a:7,b:null}', 'c {id:3,a:null,b:null}'],
  ])('under %s %j, the schema holds across a restart', async (behavior, sink, ...rows) => {
    const blocks = { sink, pipeline: { 'schema.change.behavior': behavior } }
    const first = await start(blocks)
    await sql(
      "ALTER TABLE t ADD c INT FIRST, DROP b, MODIFY a VARCHAR(5); INSERT INTO t VALUES (3, 2, '7')",
    )
    expect(JSON.parse((await read(`${name}.t`, 2))[1][1]).after.a).toBe(
      behavior === 'ignore' ? 7 : '7',
    )
    await first.stop()
    await sql("ALTER TABLE t RENAME COLUMN a TO d; INSERT INTO t VALUES (4, 3, '8')")
    await start(blocks)
    expect(await changes(3)).toEqual(['c {id:1,a:10,b:x}', ...rows])
  })

  test.each(['ALTER TABLE t ADD c INT', 'TRUNCATE t'])(
    'under exception, %s stops the job at its place, each time',
    async (statement) => {
      const blocks = { pipeline: { 'schema.change.behavior': 'exception' } }
      const first = await start(blocks)
      await sql(`INSERT INTO t (id) VALUES (2); ${statement}; INSERT INTO t (id) VALUES (3)`)
      for (const run of [async () => first, () => start(blocks)])
        expect((await (await run()).done).message).toMatch(/^binlog\.\d+:\d+: .*'exception'/s)
      expect(await changes(2)).toHaveLength(2)
    },
  )

  test('under exactly-once, a second copy fences the first', async () => {
    const sink = { 'sink.delivery-guarantee': 'exactly-once' }
    const first = await start({ sink, source: { 'server-id': 11 } })
    await changes(1)
    await start({ sink, source: { 'server-id': 12 } })
    await sql('INSERT INTO t (id) VALUES (2)')
    expect((await first.done).message).toMatch(/another|newer|fenced/i)
    expect(await changes(2)).toEqual(['c {id:1,a:10,b:x}', 'c {id:2,a:null,b:null}'])
  })

  test('a filter judges both rows of an update, by SQL, and a soft delete keeps the row', async () => {
    const rule = {
      'source-table': `${name}.T`,
      projection:
        "\\*, UPPER(b) AS b, a * 2 twice, __schema_name__ || '.' || __table_name__ AS origin, __data_event_type__ AS kind, op_ts > 0 AS late",
      filter: "twice <> 4 AND b LIKE '^[A-Z]$'",
      'converter-after-transform': 'SOFT_DELETE',
    }
    await start({ source: { 'metadata.list': 'op_ts' }, transform: [rule] })
    await sql(
      "INSERT INTO t VALUES (2, NULL, 'y'), (3, 1, 'zz'); UPDATE t SET a = 3 WHERE id < 3; UPDATE t SET a = 2 WHERE id = 1; DELETE FROM t",
    )
    const row = (id, a, b, kind, late = true) =>
      `{id:${id},a:${a},b:${b},twice:${2 * a},origin:${name}.t,kind:${kind},late:${late}}`
    expect(await changes(5)).toEqual([
      `c ${row(1, 10, 'X', '+I', false)}`,
      `u ${row(1, 3, 'X', '+U')}`,
      `c ${row(2, 3, 'Y', '+U')}`,
      `c ${row(1, 3, 'X', '-U')}`,
      `c ${row(2, 3, 'Y', '-D')}`,
    ])
  })

  test('a transform works on a file of messages too, with its own key and functions', async () => {
    const directory = mkdtempSync(join(tmpdir(), 'rowtail-transform-'))
    onTestFinished(() => rmSync(directory, { recursive: true }))
    const message = (id, b) =>
      JSON.stringify({
        data: [{ id, b, at: '2024-02-28 23:30:00' }],
        mysqlType: { id: 'int', b: 'text', at: 'datetime' },
        pkNames: ['id'],
        type: 'INSERT',
        database: name,
        table: 't',
        es: 1000,
      })
    writeFileSync(join(directory, 'in.json'), `${message('1', 'ab')}\n${message('2', 'ba')}\n`)
    const transform = {
      'source-table': '\\.*.\\.*',
      projection:
        "b, op_ts, DATE_ADD(`at`, 1) d, DATE_FORMAT_TZ(`at`, 'HH:mm', 'UTC') z, TIMESTAMP_DIFF('DAY', `at`, `at`) n, PARSE_JSON('[1]') j",
      filter: "b LIKE 'a%'",
      'primary-keys': 'b',
    }
    const blocks = {
      ...JSON.parse(yamlOf({ transform, pipeline: { 'local-time-zone': 'Asia/Tokyo' } })),
      source: { type: 'file', path: join(directory, 'in.json') },
    }
    const job = await start(JSON.stringify(blocks))
    expect(await job.done).toBeUndefined()
    expect(job.messages.join()).toContain("LIKE 'a%' has SQL's meaning")
    expect(await changes(1)).toEqual(['c {b:ab,op_ts:1000,d:2024-02-29,z:14:30,n:0,j:[1]}'])
    expect((await read(`${name}.t`, 1))[0][0]).toBe(`{"TableId":"${name}.t","b":"ab"}`)
  })

  test.each([
    [{ projection: 'id, nope' }, "no column 'nope'"],
    [{ projection: 'a' }, "key column 'id'"],
    [{ projection: 'id, a + 1' }, 'needs a name'],
    [{ filter: 'op_ts > 0' }, 'metadata.list'],
    [{ filters: 'a' }, "Did you mean 'filter'"],
  ])('the transform %j is refused before anything is written', async (rule, reason) => {
    const job = await start({ transform: [{ 'source-table': `${name}.t`, ...rule }] })
    expect((await job.done).message).toMatch(new RegExp(`^transform 1.*${reason}`, 's'))
    expect(await topics(name)).toEqual([])
  })

  test('odd names of columns are kept, and one that no topic can have is refused', async () => {
    await sql(
      'DROP TABLE t; CREATE TABLE t (c0 INT PRIMARY KEY, __proto__ INT, `a.b` INT); INSERT INTO t VALUES (1, 2, 3); CREATE TABLE `订 单` LIKE t',
    )
    expect((await (await start()).done).message).toContain("a 'route'")
    await start({ source: { 'tables.exclude': `${name}.订\\.*` } })
    expect(await changes(1)).toEqual(['c {c0:1,__proto__:2,a.b:3}'])
  })

  test('a state of version 1 resumes, and a later version or another job’s is refused', async () => {
    const [{ File: file, Position }] = await sql('SHOW MASTER STATUS')
    await sql("INSERT INTO t VALUES (2, 20, 'y')")
    const columns = [
      { name: 'id', type: 'int', nullable: false },
      { name: 'a', type: 'int', nullable: true },
      { name: 'b', type: 'varchar', length: 9, charset: 'utf8mb4', nullable: true },
    ]
    const schemas = {
      id: 'one',
      catalog: {
        databases: {},
        tables: [{ id: [name, 't'], charset: 'utf8mb4', columns, primaryKey: ['id'] }],
        captured: [[name, 't']],
      },
      unread: [[name, 't']],
      written: [[`${name}.t`, [{ name: 'gone', type: 'DECIMAL(5, 1)' }]]],
    }
    const head = {
      version: 1,
      position: { file, offset: Number(Position) },
      cursor: { key: ['id int'], after: ['31'], rows: 1 },
      schemas: { id: 'one', slot: 1, parts: 1 },
    }
    const topic = `rowtail-pipeline-${name}`
    const store = (entries) =>
      cluster.write(
        Object.entries(entries).map(([key, value]) => ({
          topic,
          partition: 0,
          key: utf8(key),
          value: utf8(JSON.stringify(value)),
        })),
      )
    await cluster.createTopic(topic)
    await store({ 'schemas-1-0': schemas, position: head, 'schemas-0-0': 'half of a later one' })
    const job = await start()
    expect(await changes(2)).toEqual(Array(2).fill('c {gone:null,id:2,a:20,b:y}'))
    expect(job.messages.join()).toContain('is not compacted')
    await job.stop()
    expect((await (await start({ source: { tables: 'pipeline0.t' } })).done).message).toContain(
      "a 'name' of its own",
    )
    await store({ position: { ...head, version: 2 } })
    expect((await (await start()).done).message).toContain('has version 2')
  })
})
