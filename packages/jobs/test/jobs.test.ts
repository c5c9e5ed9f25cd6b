import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { kafkaClasspath, sharedBroker } from '@rowtail/broker'
import { startOracle } from '@rowtail/flink-oracle'
import { openSink, runPipeline, runScript } from '@rowtail/jobs'
import { connect } from '@rowtail/kafka'
import { tableFromSql } from '@rowtail/table'
import {
  dataFile,
  dataMessages,
  describeWith,
  plainKafkajs,
  testWith,
  utf8,
} from '@rowtail/test-support'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { readTopic } from './read-topic.js'

describeWith(['java', 'mvn'], 'writing to real Kafka', () => {
  let broker, cluster, folder
  beforeAll(async () => {
    broker = await sharedBroker()
    cluster = await connect({
      brokers: broker.brokers,
      properties: { 'isolation.level': 'read_committed' },
    })
    folder = mkdtempSync(join(tmpdir(), 'rowtail-jobs-'))
  })
  afterAll(async () => {
    await cluster.close()
    rmSync(folder, { recursive: true })
  })

  const ddl = (name, columns, options) => {
    const all = {
      connector: 'kafka',
      topic: name,
      'properties.bootstrap.servers': broker.brokers[0],
      ...options,
    }
    return `CREATE TABLE ${name} (${columns}) WITH (${Object.entries(all).map(([key, text]) => `'${key}' = '${text}'`)})`
  }
  const bounded = { 'scan.startup.mode': 'earliest-offset', 'scan.bounded.mode': 'latest-offset' }
  const upsert = { connector: 'upsert-kafka', 'key.format': 'csv', 'value.format': 'csv' }
  const run = (...statements) => runScript(statements.join(';\n'), { directory: folder })
  const create = (...topics) => Promise.all(topics.map((topic) => cluster.createTopic(topic)))
  const write = (topic, values) =>
    cluster.write(values.map((value) => ({ topic, partition: 0, value: utf8(value) })))
  const read = (topic) => readTopic(cluster, topic)
  const text = (bytes) => bytes && Buffer.from(bytes).toString()
  const values = async (topic) => (await read(topic)).map(({ value }) => text(value))

  for (const compression of ['gzip', 'snappy', 'lz4', 'zstd'])
    testWith(['kcat'], `librdkafka reads what ${compression} packed`, async () => {
      await create(compression)
      const rows = Array.from({ length: 20_000 }, (_, n) => ({
        row: { s: `row-${(n * n) % 9973}` },
      }))
      const sink = await openSink(
        tableFromSql(
          ddl(compression, 's STRING', {
            format: 'raw',
            'properties.compression.type': compression,
          }),
        ),
      )
      sink.add(rows)
      await sink.flush().finally(() => sink.close())
      const seen = execFileSync('kcat', ['-b', broker.brokers[0], '-C', '-eq', '-t', compression], {
        encoding: 'utf8',
      })
      expect(seen).toBe(rows.map(({ row }) => `${row.s}\n`).join(''))
    })

  test('keys land where the Java client puts them, or where a module says', async () => {
    await Promise.all(
      ['keyed', 'own'].map((topic) => cluster.createTopic(topic, { partitions: 7 })),
    )
    const keys = Array.from({ length: 60 }, (_, n) => 'k'.repeat(n % 9) + n)
    writeFileSync(
      join(folder, 'last.mjs'),
      'export default ({ partitions, row }) => partitions - row.k.length',
    )
    await run(
      ddl('keyed', 'k STRING', { format: 'json', 'key.format': 'raw', 'key.fields': 'k' }),
      ddl('own', 'k STRING', { format: 'json', 'sink.partitioner': './last.mjs' }),
      `INSERT INTO keyed VALUES ${keys.map((key) => `('${key}')`)}`,
      "INSERT INTO own VALUES ('ab')",
    )
    const java = execFileSync(
      'java',
      [
        '-cp',
        await kafkaClasspath(),
        join(import.meta.dirname, 'KeyPartitions.java'),
        '7',
        ...keys,
      ],
      { encoding: 'utf8' },
    )
    const ours = new Map((await read('keyed')).map(({ key, partition }) => [text(key), partition]))
    expect(keys.map((key) => ours.get(key))).toEqual(java.trim().split('\n').map(Number))
    expect((await read('own'))[0].partition).toBe(5)
  })

  test('metadata is written, VIRTUAL columns are not, and Flink reads it all', async () => {
    // The record's time is old enough for retention to take it.
    await cluster.createTopic('meta', { config: { 'retention.ms': '-1' } })
    const table = ddl(
      'meta',
      "id BIGINT, total DECIMAL(10,2), stamp TIMESTAMP_LTZ(3) METADATA FROM 'timestamp', headers MAP<STRING, BYTES> METADATA, `offset` BIGINT METADATA VIRTUAL",
      { format: 'json', ...bounded },
    )
    await run(
      table,
      "INSERT INTO meta VALUES (9007199254740993, 19.9, TO_TIMESTAMP_LTZ(1790000000000, 3), MAP['a', CAST('b' AS BYTES)])",
    )
    const [record] = await read('meta')
    expect([text(record.value), record.timestamp, text(record.headers[0].value)]).toEqual([
      '{"id":9007199254740993,"total":19.9}',
      1790000000000,
      'b',
    ])
    const oracle = await startOracle({ brief: true })
    onTestFinished(() => oracle.stop())
    const answer = await oracle.select(
      [table],
      "SELECT CONCAT(CAST(id AS STRING), ' ', CAST(total AS STRING), ' ', CAST(headers['a'] AS STRING)) FROM meta",
    )
    expect(JSON.stringify(answer)).toContain('9007199254740993 19.90 b')
  })

  test('a changelog becomes upserts and tombstones, and is refused by an insert-only sink', async () => {
    await create('log', 'latest', 'buffered', 'plain')
    const change = (op, before, after) => JSON.stringify({ op, before, after })
    await write('log', [
      change('c', null, { id: 1, n: 1 }),
      change('u', { id: 1, n: 1 }, { id: 1, n: 2 }),
      change('u', { id: 1, n: 2 }, { id: 2, n: 2 }),
      change('d', { id: 2, n: 2 }, null),
    ])
    const source = ddl('log', 'id INT, n INT', { format: 'debezium-json', ...bounded })
    const keyed = 'id INT, n INT, PRIMARY KEY (id) NOT ENFORCED'
    const sinks = [
      ddl('latest', keyed, upsert),
      ddl('buffered', keyed, {
        ...upsert,
        'sink.buffer-flush.max-rows': '10',
        'sink.buffer-flush.interval': '1min',
      }),
    ]
    await expect(
      run(
        source,
        ...sinks,
        ddl('plain', 'id INT, n INT', { format: 'csv' }),
        'INSERT INTO latest VALUES (7, 7)',
        'INSERT INTO plain SELECT * FROM log',
      ),
    ).rejects.toThrow('takes only inserts')
    await run(
      source,
      ...sinks,
      'INSERT INTO latest SELECT * FROM log',
      'INSERT INTO buffered SELECT l.id, n FROM log l',
    )
    const pairs = async (topic) =>
      (await read(topic)).map(({ key, value }) => `${text(key)}:${text(value)}`)
    expect(await pairs('latest')).toEqual(['1:1,1', '1:1,2', '1:null', '2:2,2', '2:null'])
    expect(await pairs('buffered')).toEqual(['1:null', '2:null'])
  })

  test.each(['at-least-once', 'exactly-once'])(
    '%s: a bad record stops the job at its position, and a rerun resumes',
    async (guarantee) => {
      const [from, to] = ['in', 'out'].map((name) => `${name}_${guarantee.slice(0, 2)}`)
      await create(from, to)
      await write(from, ['1', '2', 'x', '4'])
      const job = (more) =>
        run(
          ddl(from, 'n INT', { format: 'csv', 'properties.group.id': from, ...bounded, ...more }),
          ddl(to, 'n BIGINT', { format: 'csv', 'sink.semantic': guarantee }),
          `INSERT INTO ${to} SELECT n * 10 FROM ${from} WHERE n > 1`,
        )
      await expect(job()).rejects.toThrow(`${from} partition 0 offset 2: column n`)
      expect((await job({ 'csv.ignore-parse-errors': 'true' }))[0].numRecordsOut).toBe(1)
      await vi.waitFor(async () => expect(await values(to)).toEqual(['20', '40']))
    },
  )

  test("someone else's group is refused, unless it is taken over", async () => {
    await create('theirs', 'ours')
    await write('theirs', ['1', '2'])
    const admin = plainKafkajs(broker.brokers).admin()
    onTestFinished(() => admin.disconnect())
    await admin.setOffsets({
      groupId: 'production',
      topic: 'theirs',
      partitions: [{ partition: 0, offset: '1' }],
    })
    const sql = [
      ddl('theirs', 'n INT', {
        format: 'csv',
        'properties.group.id': 'production',
        'scan.bounded.mode': 'latest-offset',
      }),
      ddl('ours', 'n INT', { format: 'csv' }),
      'INSERT INTO ours SELECT * FROM theirs',
    ].join(';')
    await expect(runScript(sql)).rejects.toThrow("someone else's commits")
    await runScript(sql, { takeOverGroup: true })
    expect(await values('ours')).toEqual(['2'])
    expect((await admin.fetchOffsets({ groupId: 'production' }))[0].partitions).toEqual([
      { partition: 0, offset: '2', metadata: 'rowtail' },
    ])
  })

  test('a topic that appears later is read from its beginning', async () => {
    await create('shard_1', 'joined')
    const source = ddl('shards', 'n INT', {
      format: 'csv',
      'topic-pattern': 'shard_.*',
      'properties.group.id': 'shards',
      'scan.startup.mode': 'latest-offset',
      'scan.topic-partition-discovery.interval': '1s',
    })
    const sql = [
      source.replace("'topic' = 'shards',", ''),
      ddl('joined', 'n INT', { format: 'csv' }),
      'INSERT INTO joined SELECT * FROM shards',
    ].join(';')
    const [stop, messages] = [new AbortController(), []]
    const job = runScript(sql, {
      signal: stop.signal,
      onMessage: (message) => messages.push(message),
    })
    await vi.waitUntil(() => messages.length > 0, 10_000)
    await create('shard_2')
    await write('shard_2', ['2'])
    await vi
      .waitFor(async () => expect(await values('joined')).toEqual(['2']), 20_000)
      .finally(() => stop.abort())
    await job
  })

  test('canal-json-inlong writes its metadata beside a key and headers, to a topic made on first use', async () => {
    const columns = `id INT, db STRING METADATA FROM 'value.database', keys ARRAY<STRING> METADATA FROM 'value.pk-names', headers MAP<STRING, BYTES> METADATA`
    const options = {
      connector: 'kafka-inlong',
      'key.format': 'csv',
      'key.fields': 'id',
      'value.format': 'canal-json-inlong',
    }
    const sink = await openSink(tableFromSql(ddl('unmade', columns, options)))
    sink.add([
      { kind: '-D', row: { id: 7, db: 'shop', keys: ['id'], headers: { app: utf8('web') } } },
    ])
    await sink.flush().finally(() => sink.close())
    const [{ key, value, headers }] = await read('unmade')
    expect([text(key), headers[0].key, text(headers[0].value)]).toEqual(['7', 'app', 'web'])
    expect(JSON.parse(text(value))).toEqual({
      data: [{ id: 7 }],
      type: 'DELETE',
      database: 'shop',
      pkNames: ['id'],
    })
  })

  test('InLong routes whole messages, and labels its counters', async () => {
    await Promise.all(
      ['fallback', 'shop_items'].map((topic) => cluster.createTopic(topic, { partitions: 5 })),
    )
    const options = {
      connector: 'kafka-inlong',
      format: 'raw',
      'sink.multiple.format': 'canal-json',
      'topic-pattern': '${database}_${table}',
      'sink.partitioner': 'raw-hash',
      'sink.multiple.partition-pattern': 'PRIMARY_KEY',
      'inlong.metric.labels': 'groupId=g',
    }
    const [counters] = await run(
      ddl('fallback', 'm STRING', options),
      `INSERT INTO fallback VALUES ('{"data":[{"id":"111"}],"database":"shop","table":"items","pkNames":["id"]}'), ('junk')`,
    )
    expect([(await read('shop_items'))[0].partition, await values('fallback')]).toEqual([
      48657 % 5,
      ['junk'],
    ])
    expect(counters).toMatchObject({ labels: { groupId: 'g' }, numRecordsOut: 2 })
  })

  for (const [name, option] of [
    ['debezium-json', ''],
    ['canal-json', 'value.format: canal-json'],
    ['debezium-json-with-schema', 'debezium-json.include-schema.enabled: true'],
  ])
    testWith(['$ROWTAIL_TEST_DATA'], `a pipeline writes Flink CDC's own ${name}`, async () => {
      const file = `producers/flink-cdc/pipeline-${name}.txt`
      await runPipeline(
        `source: { type: file, path: ${dataFile(file)} }\nsink:\n  type: kafka\n  properties.bootstrap.servers: PLAINTEXT://${broker.brokers[0]}\n  topic: ${name}\n  ${option}`,
      )
      expect(await values(name)).toEqual(dataMessages(file).map(String))
    })

  test('a pipeline reads a topic, routes, and creates its topics', async () => {
    await create('binlog')
    await write('binlog', [
      '{"data":[{"id":"1","total":"2.50"}],"mysqlType":{"id":"int","total":"decimal(5,2)"},"pkNames":["id"],"type":"INSERT","database":"shop","table":"t_1"}',
    ])
    const servers = `properties.bootstrap.servers: "${broker.brokers[0]}"`
    await runPipeline(
      `source: { type: kafka, topic: binlog, format: canal-json, scan.bounded.mode: latest-offset, ${servers} }\nsink: { type: kafka, ${servers} }\nroute:\n  - { source-table: shop.t_\\.*, sink-table: ods.t }`,
    )
    expect((await read('ods.t')).flatMap(({ key, value }) => [text(key), text(value)])).toEqual([
      '{"TableId":"ods.t","id":1}',
      '{"before":null,"after":{"id":1,"total":2.5},"op":"c","source":{"db":"ods","table":"t"}}',
    ])
    await expect(runPipeline('source: { type: oracle }\nsink: { type: kafka }')).rejects.toThrow(
      "The sources are 'mysql', and 'kafka' and 'file'",
    )
  })

  for (const [manual, [from, to], message] of [
    ['vvr-kafka-source.md', ['source', 'sink'], '1,Ann,30'],
    ['oceanus-kafka.md', ['Data-Input', 'Data-Output'], '{"id":1,"name":"Ann"}'],
  ])
    testWith(['$ROWTAIL_TEST_DATA'], `the INSERT in ${manual} runs`, async () => {
      const blocks = readFileSync(dataFile(`../manuals/${manual}`), 'utf8').split(/^```.*/m)
      const sql = blocks
        .find((block) => /insert into/i.test(block) && /create.*table/i.test(block))
        .replace(/(bootstrap\.servers' = ')[^']*/g, `$1${broker.brokers[0]}`)
        .replace(/<your\w+>/g, 'mine')
      await create(from, to)
      const stop = new AbortController()
      const job = runScript(sql, { signal: stop.signal })
      // One example starts at the latest offset, so the message is repeated until it is seen.
      await vi
        .waitFor(
          async () => (await write(from, [message]), expect(await values(to)).toContain(message)),
          { timeout: 30_000, interval: 300 },
        )
        .finally(() => stop.abort())
      await job
    })
})
