import { connectJson } from '@rowtail/connect-json'
import { expect, test } from 'vitest'

const data = (type, name, parameters) => ({
  type,
  name: `org.apache.kafka.connect.data.${name}`,
  parameters,
})
const wrap = (schema, payload) => Buffer.from(JSON.stringify({ schema, payload }))
const field = (schema, v) => wrap({ type: 'struct', fields: [{ ...schema, field: 'v' }] }, { v })

test.each([
  [data('bytes', 'Decimal', { scale: '2' }), 'B8Y=', '19.90'],
  [data('bytes', 'Decimal', { scale: '-2' }), 'Cg==', '1000'],
  [data('int32', 'Date'), 19000, '2022-01-08'],
  [data('int32', 'Time'), 45_000_120, '12:30:00.120'],
  [{ type: 'int64' }, 7, 7n],
  [{ type: 'array', items: data('int32', 'Date') }, [0, null], ['1970-01-01', null]],
  [
    { type: 'map', keys: { type: 'int64' }, values: data('int32', 'Date') },
    [[1, 0]],
    [[1n, '1970-01-01']],
  ],
])('%j reads %j', (schema, stored, value) => {
  expect(connectJson().decode(field(schema, stored))).toEqual([{ kind: '+I', row: { v: value } }])
})

test('a payload that is no struct is one column, and none is no row', () => {
  expect(connectJson().decode(wrap({ type: 'string' }, 'a'))[0].row).toEqual({ value: 'a' })
  expect(connectJson().decode(wrap(null, null))).toEqual([])
})

test('what it writes explains itself', () => {
  const row = { id: 9007199254740993n, total: '-19.90', day: '2024-03-01' }
  const message = connectJson({ columns: 'id BIGINT, total DECIMAL(10,2), `day` DATE' }).encode({
    row,
  })
  expect(connectJson().decode(message)[0].row).toEqual(row)
})
