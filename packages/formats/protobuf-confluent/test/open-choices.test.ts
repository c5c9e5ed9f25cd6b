// Records that do not settle which of their schema's messages they hold.
import { protobufConfluent } from '@rowtail/protobuf-confluent'
import { expect, test } from 'vitest'

const SCHEMA = `syntax = "proto3";
  message Order { int64 id = 1; message Item { int64 quantity = 1; } }
  message Refund { int64 cents = 1; string why = 2; message Item { int64 cents = 1; } }`

async function read(datum, messageClassName) {
  const notices = []
  const codec = protobufConfluent({
    messageClassName,
    schemaSource: async () => ({ type: 'PROTOBUF', schema: SCHEMA, references: [] }),
    onNotice: ({ code }) => notices.push(code),
  })
  const [{ row }] = await codec.decodeAsync(Uint8Array.of(0, 0, 0, 0, 1, ...datum))
  return { row, notices }
}

test("Apicurio's name of two nested messages is a guess, unless the user names one", async () => {
  const datum = [6, 10, 4, ...Buffer.from('Item'), 8, 5]
  expect(await read(datum)).toEqual({ row: { quantity: 5n }, notices: ['FRAMING'] })
  expect(await read(datum, 'Refund.Item')).toEqual({ row: { cents: 5n }, notices: [] })
})

test('with no indexes, the named message is read even if it lacks a field that another has', async () => {
  const datum = [8, 6, 18, 1, 120]
  expect(await read(datum)).toEqual({ row: { cents: 6n, why: 'x' }, notices: ['FRAMING'] })
  expect(await read(datum, 'Order')).toEqual({ row: { id: 6n }, notices: ['UNKNOWN_FIELD'] })
})
