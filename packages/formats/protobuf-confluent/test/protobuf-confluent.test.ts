import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { protobufConfluent } from '@rowtail/protobuf-confluent'
import { startTestRegistry } from '@rowtail/testing'
import { afterAll, expect, onTestFinished, test } from 'vitest'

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

test('a file is registered with its imports, so that another reader needs only the registry', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'rowtail-proto-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const files = {
    'order.proto':
      'import "to.proto"; import "city.proto"; message Order { To to = 1; City at = 2; }',
    'to.proto': 'import "city.proto"; message To { City city = 1; }',
    'city.proto': 'message City { string name = 1; }',
  }
  for (const [name, text] of Object.entries(files))
    writeFileSync(join(folder, name), `syntax = "proto3"; ${text}`)
  const row = { to: { city: { name: 'Lyon' } }, at: { name: 'Pau' } }
  const writer = protobufConfluent({ url, subject: 'o', schemaFile: join(folder, 'order.proto') })
  const message = await writer.encodeAsync({ row })
  expect(writer.decode(message)[0].row).toEqual(row)
  expect((await protobufConfluent({ url }).decodeAsync(message))[0].row).toEqual(row)
})

test('a GUID in a header names the schema', async () => {
  const guid = '00000000-0000-0000-0000-0000000000ff'
  const schema = 'syntax = "proto3"; message G { int32 g = 1; }'
  registry.register('g', schema, { schemaType: 'PROTOBUF', guid })
  const value = Buffer.from(`01${guid.replaceAll('-', '')}00`, 'hex')
  const record = { topic: 'g', part: 'value', headers: [{ key: '__value_schema_id', value }] }
  const codec = protobufConfluent({ url })
  await codec.prepare([Uint8Array.of(8, 7)], record)
  expect(codec.decode(Uint8Array.of(8, 7), record)[0].row).toEqual({ g: 7 })
})

test('a map is written as a list of entries where the schema has one', async () => {
  const schema =
    'syntax = "proto3"; message M { repeated E m = 1; } message E { string key = 1; int32 value = 2; }'
  const columns = 'm MAP<STRING, INT>'
  const codec = protobufConfluent({ url, subject: 'm', schema, messageClassName: 'M', columns })
  const message = await codec.encodeAsync({ row: { m: new Map([['a', 7]]) } })
  expect(message.toString('hex', 6)).toBe('0a050a01611007')
})
