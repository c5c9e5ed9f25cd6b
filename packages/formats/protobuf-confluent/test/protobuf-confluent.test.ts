import { protobufConfluent } from '@rowtail/protobuf-confluent'
import { startTestRegistry } from '@rowtail/testing'
import { afterAll, expect, test } from 'vitest'

const registry = await startTestRegistry()
afterAll(() => registry.close())
const { url } = registry

test("references and the registry's own types are resolved", async () => {
  const schemaType = 'PROTOBUF'
  registry.register('place', 'syntax = "proto3"; package geo; message Place { string city = 1; }', {
    schemaType,
  })
  const schema = `syntax = "proto3"; import "geo/place.proto"; import "confluent/meta.proto"; import "confluent/type/decimal.proto";
    message A { geo.Place to = 1; confluent.type.Decimal fee = 2 [(confluent.field_meta) = { doc: "x" }]; }`
  const id = registry.register('a', schema, {
    schemaType,
    references: [{ name: 'geo/place.proto', subject: 'place', version: 1 }],
  })
  const message = Buffer.from(
    `000000000${id}00 0a030a0161 12060a02f83a1802`.replaceAll(' ', ''),
    'hex',
  )
  expect((await protobufConfluent({ url }).decodeAsync(message))[0].row).toEqual({
    to: { city: 'a' },
    fee: '-19.90',
  })
})

test('a nested message is written with its indexes, and a wrong index fails', async () => {
  const schema = 'syntax = "proto3"; message A {} message B { message C { int64 id = 1; } }'
  const codec = protobufConfluent({ url, subject: 'c', schema, messageClassName: 'C' })
  const message = await codec.encodeAsync({ row: { id: 41 } })
  expect(message.toString('hex', 5)).toBe('0402000829')
  expect(() => codec.decode(message.fill(8, 6, 7))).toThrow('name no message')
})
