import { canalJson } from '@rowtail/canal-json'
import { utf8 } from '@rowtail/test-support'
import { expect, test } from 'vitest'

const message = (members) =>
  utf8(JSON.stringify({ database: 'shop', table: 'items', type: 'INSERT', ...members }))

test.each([
  ['tinyint(1)', '1', true],
  ['tinyint(1)', '7', 7],
  ['tinyint(3) unsigned', '255', 255],
  ['int(10) unsigned', '4294967295', 4294967295n],
  ['bit(8)', '5', 5n],
  ['decimal(65,2)', `${'9'.repeat(63)}.5`, `${'9'.repeat(63)}.50`],
  ['decimal', '1.25', '1.25'],
  ['datetime(3)', '2024-03-01 12:30:00.1', '2024-03-01T12:30:00.100'],
  ['date', '0000-00-00', '0000-00-00'],
  ['time', '838:59:59', '838:59:59'],
  ["enum('a','it''s')", '2', "it's"],
  ["set('a','b','c')", '5', 'a,c'],
  ['varbinary(2)', '\u00ff\u0000', Uint8Array.of(255, 0)],
  ['text', '订单', '订单'],
])('without columns, %s reads %j', (type, text, v) => {
  expect(canalJson().decode(message({ data: [{ v: text }], mysqlType: { v: type } }))).toEqual([
    { kind: '+I', row: { v } },
  ])
})

test('a zero date in a declared column fails, and is named', () => {
  expect(() =>
    canalJson({ columns: 'v DATE' }).decode(message({ data: [{ v: '0000-00-00' }] })),
  ).toThrow(/column v.*zero date/)
})

test('old is merged row by row', () => {
  const update = message({
    type: 'UPDATE',
    data: [
      { a: '1', b: 'x' },
      { a: '2', b: 'y' },
    ],
    old: [{ a: '0' }, { b: null }],
  })
  const olds = canalJson({ columns: 'a INT, b STRING' })
    .decode(update)
    .filter(({ kind }) => kind === '-U')
  expect(olds.map(({ row }) => row)).toEqual([
    { a: 0, b: 'x' },
    { a: 2, b: null },
  ])
})

test('a filter matches whole names, before any value is converted', () => {
  const other = message({ data: [{ v: 'not a number' }] })
  expect(canalJson({ columns: 'v INT', tableInclude: 'item' }).decodeMessage(other)).toMatchObject({
    changes: [],
    event: { type: 'filtered' },
  })
  expect(() => canalJson({ columns: 'v INT', databaseInclude: 'sh.*' }).decode(other)).toThrow(
    'expected INT',
  )
  expect(() => canalJson({ tableInclude: '(' })).toThrow('takes a regular expression')
})

test('DDL is an event, with its statement', () => {
  const ddl = message({
    type: 'ALTER',
    isDdl: true,
    data: null,
    sql: 'ALTER TABLE items ADD v INT',
  })
  expect(canalJson().decodeMessage(ddl).event).toEqual({
    type: 'ddl',
    detail: 'ALTER TABLE items ADD v INT',
  })
})
