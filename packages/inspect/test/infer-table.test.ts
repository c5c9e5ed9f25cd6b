import { formatType, parseColumns } from '@rowtail/core'
import { formatCreateTable, inferTable } from '@rowtail/inspect'
import { createTable, tableFromSql } from '@rowtail/table'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { recordsOf } from './records.js'

const make = (columns, more) => createTable({ columns, options: { format: 'json', ...more } })
const infer = (messages) => inferTable(make(), recordsOf(messages), make)
const CONNECTOR = {
  connector: 'kafka',
  topic: 't',
  'properties.bootstrap.servers': 'broker.invalid:9092',
  format: 'json',
}

test.each([
  [['true', 'null'], 'BOOLEAN'],
  [['1', '9007199254740993'], 'BIGINT'],
  [['"007"'], 'STRING'],
  [['"2024-03-01"'], 'DATE'],
  [['"2024-03-01"', '"soon"'], 'STRING'],
  [['[]', '["a"]'], 'ARRAY<STRING>'],
])('the values %j are a %s', async (values, type) => {
  const { columns, losses } = await infer(values.map((value) => `{"v":${value}}`))
  expect(columns.map((column) => formatType(column.type))).toEqual([type])
  expect(losses).toEqual([])
})

test('ISO timestamps bring the option that reads them', async () => {
  const { options } = await infer(['{"at":"2024-03-01T12:30:00.120"}'])
  expect(options).toEqual({ 'json.timestamp-format.standard': 'ISO-8601' })
})

test('broken records are counted in a remark, and the rest is learnt from', async () => {
  const { columns, remarks } = await infer(['{"a":true}', '{"b":', '{"c":true}'])
  expect(columns.map(({ name }) => name)).toEqual(['a', 'c'])
  expect(remarks).toEqual([expect.stringContaining('1 of the 3 records')])
})

test('a field that SQL cannot name is a loss', async () => {
  const { columns, losses } = await infer(['{"":1,"a":true}'])
  expect(columns.map(({ name }) => name)).toEqual(['a'])
  expect(losses).toEqual([expect.stringContaining('is left out')])
})

test('a sample with no row is refused', async () => {
  await expect(infer(['{'])).rejects.toThrow('no row to learn from')
})

test('a statement quotes its names and options, and has its remarks as comments', () => {
  const inference = {
    columns: parseColumns('`a``b` INT, c STRING'),
    options: { topic: "it's" },
    remarks: ['mind this'],
  }
  expect(formatCreateTable('shop.orders', inference).split('\n')).toEqual([
    '-- mind this',
    'CREATE TABLE `shop_orders` (',
    '  `a``b` INT,',
    '  `c` STRING',
    ') WITH (',
    "  'topic' = 'it''s'",
    ');',
    '',
  ])
})

test('the printed statement reads the rows that the sample was written from', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab "\\\né😀') })
  const row = fc.record({
    id: fc.bigInt({ min: 2n ** 53n, max: 2n ** 63n - 1n }),
    'odd `name': text,
    inner: fc.record({ on: fc.boolean(), tags: fc.array(text, { minLength: 1, maxLength: 3 }) }),
  })
  const write = ({ id, ...rest }) => `{"id":${id},${JSON.stringify(rest).slice(1)}`
  await fc.assert(
    fc.asyncProperty(fc.array(row, { minLength: 1 }), async (rows) => {
      const messages = rows.map(write)
      const inference = await infer(messages)
      const options = { ...CONNECTOR, ...inference.options }
      const table = tableFromSql(formatCreateTable('t', { ...inference, options }))
      const changes = recordsOf(messages).flatMap(table.decode)
      expect(changes.map((change) => change.row)).toEqual(rows)
    }),
    { seed: 1, numRuns: 40 },
  )
})
