import { createTable, tableFromSql } from '@rowtail/table'
import { caught, recordOf, utf8 } from '@rowtail/test-support'
import { expect, test } from 'vitest'

function sql(options = {}, columns = 'id INT, note STRING') {
  const all = {
    connector: 'kafka',
    topic: 'orders',
    'properties.bootstrap.servers': 'host:9092',
    format: 'json',
    ...options,
  }
  const pairs = Object.entries(all).filter(([, value]) => value !== null)
  return `CREATE TABLE t (${columns}) WITH (\n${pairs.map(([key, value]) => `'${key}' = '${value}'`).join(',\n')})`
}
const upsert = {
  connector: 'upsert-kafka',
  format: null,
  'key.format': 'json',
  'value.format': 'json',
}
const KEYED = 'id INT, note STRING, PRIMARY KEY (id) NOT ENFORCED'

test('a table turns a record into changes', () => {
  const columns =
    'k_id INT, note STRING, `offset` BIGINT METADATA, next AS `offset` + k_id, odd AS my_udf(note)'
  const table = tableFromSql(
    sql(
      {
        'key.format': 'csv',
        'key.fields': 'k_id',
        'key.fields-prefix': 'k_',
        'value.fields-include': 'EXCEPT_KEY',
      },
      columns,
    ),
  )
  expect(table.decode(recordOf('{"note":"x"}', { key: utf8('7') }))).toEqual([
    { kind: '+I', row: { k_id: 7, note: 'x', offset: 42n, next: 49n, odd: null } },
  ])
  expect(table.warnings).toEqual(['the column odd is NULL, since Rowtail has no function MY_UDF'])
  expect(table.inspect(recordOf('{}'))).toMatchObject({
    changes: [{ row: { k_id: null } }],
    notices: [{ code: 'NULL_KEY' }],
  })
  expect(table.inspect(recordOf('{}', { key: utf8('x') })).failure).toMatchObject({ part: 'key' })
})

test.each([
  [{}, { from: { at: 'earliest' }, until: undefined }],
  [
    { 'properties.group.id': 'g', 'scan.bounded.mode': 'group-offsets' },
    { from: { at: 'group' }, until: { at: 'group' } },
  ],
  [
    { 'scan.startup.mode': 'LATEST-OFFSET', 'scan.bounded.mode': 'latest-offset' },
    { from: { at: 'latest' }, until: { at: 'end' } },
  ],
  [
    { 'scan.startup.mode': 'timestamp', 'scan.startup.timestamp-millis': '5' },
    { from: { timestamp: 5 } },
  ],
  [
    {
      'scan.startup.mode': 'specific_offsets',
      'scan.startup.specific-offsets': 'partition:1,offset:9;',
    },
    { from: { offsets: new Map([[1, 9n]]) } },
  ],
  [
    { topic: 'a; b', 'scan.topic-partition-discovery.interval': '10 s' },
    { topics: ['a', 'b'], discoveryInterval: 10_000 },
  ],
  [{ topic: null, 'topic-pattern': 'a-[0-9]' }, { topics: /^(?:a-[0-9])$/ }],
])('%j', (options, source) => {
  expect(tableFromSql(sql(options)).source).toMatchObject(source)
})

test.each([
  [
    { 'scan.startup.timestamp-miles': '1' },
    undefined,
    /line 6.*\n.*miles.*\n +\^\nDid you mean 'scan.startup.timestamp-millis'\?/,
  ],
  [{ connector: 'kafak' }, undefined, "Did you mean 'kafka'?"],
  [{ format: 'jsno' }, undefined, "Did you mean 'json'?"],
  [{ 'json.ignore-parse-error': 'true' }, undefined, "Did you mean 'json.ignore-parse-errors'?"],
  [{ 'json.ignore-parse-errors': 'yes' }, undefined, 'takes true or false'],
  [{ 'sink.semantic': 'at-lease-once' }, undefined, "Did you mean 'at-least-once'?"],
  [{ 'group.id': 'g' }, undefined, "Did you mean 'properties.group.id'?"],
  [{ topic: null }, undefined, 'neither'],
  [{ 'topic-pattern': 'a' }, undefined, 'cannot be used together'],
  [{ 'scan.startup.mode': 'timestamp' }, undefined, "needs 'scan.startup.timestamp-millis'"],
  [{ 'key.format': 'json' }, undefined, "needs 'key.fields'"],
  [{ 'key.format': 'json', 'key.fields': 'idd' }, undefined, "Did you mean 'id'?"],
  [{ 'sink.delivery-guarantee': 'exactly-once' }, undefined, 'transactional-id-prefix'],
  [{ 'sink.buffer-flush.max-rows': '1' }, undefined, "It belongs to 'upsert-kafka'"],
  [{ 'properties.client.id': '${env:ABSENT}' }, undefined, 'ABSENT, which is not set'],
  [{}, KEYED, 'cannot have a primary key'],
  [upsert, undefined, 'needs a primary key'],
  [{ ...upsert, 'scan.startup.mode': 'latest-offset' }, KEYED, 'has no option'],
  [{}, "id INT, at BIGINT METADATA FROM 'ofset'", "Did you mean 'offset'?"],
  [{ format: 'csv' }, 'id INT, m MAP<STRING, INT>', /column 25: the csv format cannot hold MAP/],
  [{}, 'id INT, WATERMARK FOR id AS id', 'a watermark needs a timestamp'],
])('%j with %s is refused', (options, columns, message) => {
  expect(() => tableFromSql(sql(options, columns), { env: {} })).toThrow(message)
})

test('the table to read is the one that no INSERT writes to, or the one that is named', () => {
  const two = `${sql()}; ${sql({ topic: 'copy' }).replace(' t ', ' u ')};`
  expect(caught(() => tableFromSql(two)).hint).toBe('Name one of: t, u.')
  expect(tableFromSql(`${two} INSERT INTO t SELECT * FROM u`).name).toBe('u')
  expect(tableFromSql(two, { name: 't' }).source.topics).toEqual(['orders'])
})

test('a secret from the environment stays inside its JAAS quotes, and out of the options', () => {
  const written = 'M required password="${env:SECRET}";'
  const table = tableFromSql(sql({ 'properties.sasl.jaas.config': written }), {
    env: { SECRET: 'a"b' },
  })
  expect(table.properties['sasl.jaas.config']).toBe('M required password="a\\"b";')
  expect(table.options['properties.sasl.jaas.config']).toBe(written)
})

test('upserts are a changelog, with tombstones as deletes', () => {
  const table = tableFromSql(sql(upsert, KEYED))
  const records = ['{"id":1,"note":"a"}', '{"id":1,"note":"b"}', null, null].map((value) =>
    recordOf(value, { key: utf8('{"id":1}') }),
  )
  const show = (changes) => changes.map(({ kind, row }) => `${kind} ${row.id} ${row.note}`)
  expect(show(records.flatMap(table.decode))).toEqual([
    '+U 1 a',
    '+U 1 b',
    '-D 1 null',
    '-D 1 null',
  ])
  expect(show(records.map(table.stream().inspect).flatMap(({ changes }) => changes))).toEqual([
    '+I 1 a',
    '-U 1 a',
    '+U 1 b',
    '-D 1 b',
  ])
})

test('the slowest partition holds the watermark, until it has been idle', () => {
  const columns =
    "n INT, at AS TO_TIMESTAMP_LTZ(n, 0), WATERMARK FOR at AS at - INTERVAL '5' SECOND"
  const stream = tableFromSql(
    `SET 'table.exec.source.idle-timeout' = '1 min'; ${sql({}, columns)}`,
  ).stream()
  const partitions = [0, 1].map((partition) => ({
    topic: 'orders',
    partition,
    next: 0n,
    end: 0n,
    stop: null,
  }))
  const isLate = (partition, n) => stream.inspect(recordOf(`{"n":${n}}`, { partition })).late
  const state = () => [stream.watermark().time?.slice(17, 19), stream.watermark().heldBy?.partition]
  stream.track(partitions, 0)
  expect([isLate(0, 30), state()]).toEqual([false, [undefined, 1]])
  expect([isLate(1, 20), state()]).toEqual([false, ['15', 1]])
  stream.track(partitions, 30_000)
  expect([isLate(0, 16), isLate(0, 15)]).toEqual([false, true])
  stream.track(partitions, 60_000)
  expect(state()).toEqual(['25', 0])
  expect([isLate(1, 21), state()]).toEqual([true, ['25', 1]])
})

test('a condition sees columns and metadata, declared or not', () => {
  const record = recordOf('{"id":7,"topic":"own"}', {
    key: utf8('k'),
    headers: [{ key: 'trace', value: utf8('a') }],
  })
  for (const columns of ['id INT, topic STRING', undefined]) {
    const table = createTable({ columns, options: { format: 'json' } })
    const decoded = table.inspect(record)
    const passes = (condition) => table.where(condition)(decoded, decoded.changes[0])
    expect(
      passes(
        "id = 7 AND topic = 'own' AND offset = 42 AND headers['trace'] = 'a' AND key = 'k' AND kind = '+I'",
      ),
    ).toBe(true)
    expect([passes("timestamp > '2024-03-01 12:30:00'"), passes('partition > 0')]).toEqual([
      true,
      false,
    ])
  }
})
