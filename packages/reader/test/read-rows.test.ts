import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { sharedBroker } from '@rowtail/broker'
import { connect } from '@rowtail/kafka'
import { readRows } from '@rowtail/reader'
import { describeWith, utf8 } from '@rowtail/test-support'
import { afterAll, beforeAll, expect, test } from 'vitest'

const folder = mkdtempSync(join(tmpdir(), 'rowtail-reader-'))
afterAll(() => rmSync(folder, { recursive: true }))

function fileOf(content) {
  writeFileSync(join(folder, 'in'), content)
  return join(folder, 'in')
}

async function read(options, into = []) {
  for await (const { changes, failure } of readRows(options))
    into.push(...(failure ? [failure.error.code] : changes.map(({ row }) => row)))
  return into
}

test('a file is detected, typed and filtered, and a failure is a result', async () => {
  const file = fileOf('{"id":1}\n{"id":\n{"id":3}\n{"id":4}\n')
  const events = []
  const options = {
    file,
    columns: { id: 'BIGINT' },
    where: 'id > 1',
    limit: 1,
    onEvent: (event) => events.push(event),
  }
  expect(await read(options)).toEqual(['MALFORMED_MESSAGE', { id: 3n }])
  expect(events).toContainEqual({ type: 'notice', message: expect.stringContaining('as json') })
})

test('a table is a script or its path', async () => {
  const sql =
    "CREATE TABLE t (id STRING) WITH ('connector'='kafka','topic'='t','format'='json','properties.bootstrap.servers'='x:1')"
  writeFileSync(join(folder, 't.sql'), sql)
  for (const table of [sql, join(folder, 't.sql')])
    expect(await read({ file: fileOf('{"id":1}'), table })).toEqual([{ id: '1' }])
})

test('a format may be given as an object', async () => {
  const plugin = { name: 'size', decode: (bytes) => [{ row: { size: bytes.length } }] }
  expect(await read({ file: fileOf('abc\n'), plugin, format: 'size' })).toEqual([{ size: 3 }])
})

test('damage that nobody listens for ends the loop, after the rows', async () => {
  const file = fileOf(
    '{"rowtail":"capture","version":1}\n{"topic":"t","partition":0,"offset":0,"value":"{}"}\n{"top',
  )
  const rows = []
  await expect(read({ file }, rows)).rejects.toThrow('cut off')
  expect(rows).toEqual([{}])
  expect(await read({ file, onEvent() {} })).toEqual([{}])
})

test.each([
  [{ topics: 't' }, "Did you mean 'topic'?"],
  [{ topic: 't', limit: -1 }, "'limit' takes"],
  [{ topic: 't', from: 'earliest', last: 1 }, 'together'],
  [{ topic: 't' }, 'no broker'],
])('%o is refused', (options, words) => expect(read(options)).rejects.toThrow(words))

describeWith(['java', 'mvn'], 'readRows on real Kafka', () => {
  let broker, cluster
  const write = (n) =>
    cluster.write([
      { topic: 'read-rows', partition: 0, value: utf8(`{"n":${n}}`), timestamp: n * 1000 },
    ])
  beforeAll(async () => {
    broker = await sharedBroker()
    cluster = await connect({ brokers: broker.brokers })
    await cluster.createTopic('read-rows')
    for (const n of [1, 2, 3]) await write(n)
  })
  afterAll(() => cluster.close())

  test('it reads a range', async () => {
    expect(
      await read({
        brokers: broker.brokers,
        topic: 'read-rows',
        from: new Date(2000),
        until: 'end',
      }),
    ).toEqual([{ n: 2 }, { n: 3 }])
  })

  test('it follows until its signal', async () => {
    const stop = new AbortController()
    const seen = []
    for await (const { changes } of readRows({
      brokers: broker.brokers,
      topic: 'read-rows',
      last: 1,
      signal: stop.signal,
    })) {
      if (seen.push(changes[0].row.n) === 1) await write(4)
      else setTimeout(() => stop.abort(), 100)
    }
    expect(seen).toEqual([3, 4])
  })
})
