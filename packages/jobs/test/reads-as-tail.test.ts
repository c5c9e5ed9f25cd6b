// A job shares the decode step with every reader, so it reads what they read with the same table.
import { deflateSync, gzipSync } from 'node:zlib'
import { sharedBroker } from '@rowtail/broker'
import { runPipeline, runScript } from '@rowtail/jobs'
import { stringify } from '@rowtail/json'
import { connect } from '@rowtail/kafka'
import { readRows } from '@rowtail/reader'
import { describeWith, utf8 } from '@rowtail/test-support'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { readTopic } from './read-topic.js'

const LONG = '12345678901234567.89'
const inGlueFraming = (compression, body) =>
  Buffer.concat([Buffer.of(3, compression), Buffer.alloc(16, 7), body])

describeWith(['java', 'mvn'], 'a job on real Kafka', () => {
  let address, cluster
  beforeAll(async () => {
    const { brokers } = await sharedBroker()
    address = brokers[0]
    cluster = await connect({ brokers })
  })
  afterAll(() => cluster.close())

  async function fill(topic, values) {
    await cluster.createTopic(topic)
    await cluster.write(values.map((value) => ({ topic, partition: 0, key: utf8('1'), value })))
  }
  const text = (bytes) => Buffer.from(bytes).toString()
  const valuesOf = async (topic) =>
    (await readTopic(cluster, topic)).map(({ value }) => text(value))
  const ddl = (topic, columns, format) =>
    `CREATE TABLE \`${topic}\` (${columns}) WITH ('connector' = 'kafka', 'topic' = '${topic}', 'format' = '${format}',
      'properties.bootstrap.servers' = '${address}',
      'scan.startup.mode' = 'earliest-offset', 'scan.bounded.mode' = 'latest-offset')`
  const pipeline = (topic, format, sink) => `
source:
  { type: kafka, topic: ${topic}, format: ${format}, scan.bounded.mode: latest-offset, properties.bootstrap.servers: "${address}" }
sink: { type: kafka, topic: ${sink}, properties.bootstrap.servers: "${address}" }`

  const wrapped = (message) => [
    utf8(message(1)),
    gzipSync(message(2)),
    inGlueFraming(0, utf8(message(3))),
    inGlueFraming(5, deflateSync(message(4))),
    utf8('null'),
  ]

  test("a script reads compressed values, Glue's framing and a bare null", async () => {
    await fill(
      'wrapped-in',
      wrapped((id) => `{"id":${id}}`),
    )
    await cluster.createTopic('wrapped-out')
    const source = ddl('wrapped-in', 'id INT', 'json')
    const messages = []
    await runScript(
      `${source}; ${ddl('wrapped-out', 'id INT', 'json')}; INSERT INTO \`wrapped-out\` SELECT * FROM \`wrapped-in\``,
      { onMessage: (message) => messages.push(message) },
    )
    const read = []
    for await (const { changes } of readRows({ table: source }))
      read.push(...changes.map(({ row }) => stringify(row)))
    expect(read).toEqual([1, 2, 3, 4].map((id) => `{"id":${id}}`))
    expect(await valuesOf('wrapped-out')).toEqual(read)
    expect(messages.join('\n')).toMatch(/read as gzip[^]*read as a tombstone/)
  })

  test('a pipeline reads them too, and keeps a long number apart from its text', async () => {
    const row = (id) => `{"id":${id},"n":${LONG},"s":"${LONG}","o":{"n":${LONG}}}`
    await fill(
      'wrapped-changes',
      wrapped((id) => `{"after":${row(id)},"op":"c"}`),
    )
    await runPipeline(pipeline('wrapped-changes', 'debezium-json', 'wrapped-events'))
    const written = await valuesOf('wrapped-events')
    expect(written).toEqual([1, 2, 3, 4].map((id) => expect.stringContaining(`"after":${row(id)}`)))
  })

  test("a script keeps a long number in a VARIANT column, and raw's bytes as they are", async () => {
    const packed = gzipSync('{"id":1}')
    await fill('variant-in', [utf8(`{"v":[${LONG},"${LONG}"]}`)])
    await fill('bytes-in', [packed])
    await Promise.all(['variant-out', 'bytes-out'].map((topic) => cluster.createTopic(topic)))
    const copy = (name, columns, format) =>
      `${ddl(`${name}-in`, columns, format)}; ${ddl(`${name}-out`, columns, format)};
      INSERT INTO \`${name}-out\` SELECT * FROM \`${name}-in\``
    await runScript(`${copy('variant', 'v VARIANT', 'json')}; ${copy('bytes', 'v BYTES', 'raw')}`)
    expect(await valuesOf('variant-out')).toEqual([`{"v":[${LONG},"${LONG}"]}`])
    expect(Buffer.from((await readTopic(cluster, 'bytes-out'))[0].value)).toEqual(packed)
  })

  test("a pipeline from AWS DMS takes its key from the table's definition", async () => {
    const message = (recordType, operation, members) => {
      const metadata = {
        'record-type': recordType,
        operation,
        'schema-name': 'port',
        'table-name': 'boats',
      }
      return utf8(JSON.stringify({ ...members, metadata }))
    }
    await fill('dms', [
      message('control', 'create-table', { control: { 'table-def': { 'primary-key': ['id'] } } }),
      message('data', 'load', { data: { id: 1, name: 'Tern' } }),
      message('data', 'update', {
        data: { id: 1, name: 'Auk' },
        'before-image': { id: 1, name: 'Tern' },
      }),
      message('data', 'delete', { data: { id: 1, name: 'Auk' } }),
    ])
    await runPipeline(pipeline('dms', 'aws-dms-json', 'dms-events'))
    const written = await readTopic(cluster, 'dms-events')
    expect(written.map(({ key }) => text(key))).toEqual(
      Array(3).fill('{"TableId":"port.boats","id":1}'),
    )
    expect(written.map(({ value }) => JSON.parse(text(value)))).toMatchObject([
      { op: 'c', after: { id: 1, name: 'Tern' } },
      { op: 'u', before: { name: 'Tern' }, after: { name: 'Auk' } },
      { op: 'd', before: { id: 1 } },
    ])
  })
})
