import { jsonConfluent } from '@rowtail/json-confluent'
import { expect, test } from 'vitest'

const schema = JSON.stringify({
  properties: {
    id: { oneOf: [{ type: 'null' }, { type: 'integer' }] },
    at: { $ref: '#/definitions/time' },
    fee: { type: ['number', 'null'] },
    next: { $ref: '#' },
  },
  definitions: { time: { type: 'string', format: 'date-time' } },
})
const codec = jsonConfluent({
  schemaSource: async () => ({ type: 'JSON', schema, references: [] }),
})

test.each([
  [
    '{"id":1,"at":"2024-03-01T12:30:00+01:00"}',
    { id: 1n, at: '2024-03-01T11:30:00.000Z', fee: null, next: null },
  ],
  // What the schema's types would lose stays as it was written.
  ['{"id":1,"more":2}', { id: 1, more: 2 }],
  ['{"at":"soon"}', { at: 'soon' }],
  ['{"fee":0.12345678901234567891}', { fee: '0.12345678901234567891' }],
])('%s', async (text, row) => {
  expect((await codec.decodeAsync(Buffer.from(`\0\0\0\0\x01${text}`)))[0].row).toEqual(row)
})
