import { avroConfluent } from '@rowtail/avro-confluent'
import { debeziumAvroConfluent } from '@rowtail/debezium-avro-confluent'
import { startTestRegistry } from '@rowtail/testing'
import { afterAll, expect, test } from 'vitest'

const registry = await startTestRegistry()
const { url } = registry
afterAll(() => registry.close())

test("Flink's form is a union at the top, and a delete for -U", async () => {
  const codec = debeziumAvroConfluent({ url, subject: 'flink', columns: 'id INT NOT NULL' })
  const bytes = await codec.encodeAsync({ kind: '-U', row: { id: 1 } })
  expect(bytes.subarray(5).toString('hex')).toBe('02020200020264')
})

test.each([
  ['op STRING, ts_ms BIGINT', { op: 't' }, 'truncate'],
  ['ts_ms BIGINT', { ts_ms: 1 }, 'heartbeat'],
  ['status STRING, id STRING', { status: 'BEGIN', id: '1' }, 'transaction'],
])('a message of %s is an event', async (columns, row, type) => {
  const bytes = await avroConfluent({ url, subject: type, columns }).encodeAsync({ row })
  const codec = debeziumAvroConfluent({ url, columns: 'id INT' })
  await codec.prepare([bytes])
  expect(codec.decodeMessage(bytes)).toMatchObject({ changes: [], event: { type } })
})

test("without columns, rows follow the writer's schema", async () => {
  const writer = debeziumAvroConfluent({ url, subject: 'full', columns: 'total DECIMAL(5,2)' })
  await writer.prepareEncodeEnvelope()
  const bytes = writer.encodeEnvelope({ before: { total: 1 }, after: { total: 2 }, table: 'items' })
  const reader = debeziumAvroConfluent({ url })
  expect((await reader.decodeAsync(bytes)).map(({ row }) => row.total)).toEqual(['1.00', '2.00'])
  expect(reader.decodeMessage(bytes).metadata['source.table']).toBe('items')
})
