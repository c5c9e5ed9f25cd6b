import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createFileRegistry, fromBinary } from '@bufbuild/protobuf'
import { FileDescriptorSetSchema } from '@bufbuild/protobuf/wkt'
import { protobuf } from '@rowtail/protobuf'
import protobufjs from 'protobufjs'
import { each, race } from './race.js'
import { type Result, thousands } from './result.js'

const SCHEMA = `syntax = "proto3";
message Order {
  int64 id = 1; string status = 2; bool paid = 3; double total = 4; int64 placed = 5; State state = 6;
  Customer customer = 7; repeated Item items = 8; repeated string tags = 9;
  enum State { NEW = 0; SENT = 1; }
  message Customer { int64 id = 1; string name = 2; string city = 3; }
  message Item { string sku = 1; int32 quantity = 2; double price = 3; }
}`

function descriptorSet(): Uint8Array {
  const folder = mkdtempSync(join(tmpdir(), 'rowtail-bench-'))
  writeFileSync(join(folder, 'order.proto'), SCHEMA)
  execFileSync('npx', ['protoc', `-I${folder}`, `-o${folder}/set`, 'order.proto'])
  const bytes = readFileSync(join(folder, 'set'))
  rmSync(folder, { recursive: true })
  return bytes
}

/** Nested orders, decoded to exact values by each library. */
export async function* benchProtobuf(): AsyncGenerator<Result> {
  const { decode, encode } = protobuf({ schema: SCHEMA })
  const messages = Array.from({ length: 10_000 }, (_, n) =>
    encode({
      row: {
        id: 7_000_000_000_000_000_000n + BigInt(n),
        status: ['open', 'shipped'][n % 2]!,
        paid: n % 3 > 0,
        total: n / 7,
        placed: 1_709_296_200_000 + n,
        state: n % 2,
        customer: {
          id: n * 31,
          name: `Customer ${n}`,
          city: ['Lisbon', 'Kraków', 'Nairobi', 'Toronto'][n % 4]!,
        },
        items: Array.from({ length: 1 + (n % 4) }, (_, at) => ({
          sku: `SKU-${n}-${at}`,
          quantity: at + 1,
          price: at + 0.99,
        })),
        tags: ['web', `campaign-${n % 9}`],
      },
    }),
  )
  const type = protobufjs.parse(SCHEMA, { keepCase: true }).root.lookupType('Order')
  const order = createFileRegistry(fromBinary(FileDescriptorSetSchema, descriptorSet())).getMessage(
    'Order',
  )!
  const exact = { longs: BigInt, enums: String, defaults: true }
  const rates = await race(messages.length, {
    rowtail: each(messages, decode),
    protobufjs: each(messages, (bytes) => type.toObject(type.decode(bytes), exact)),
    bufbuild: each(messages, (bytes) => fromBinary(order, bytes)),
  })
  const peers = [
    ['protobufjs', 'protobufjs decode and toObject', 1],
    ['bufbuild', '@bufbuild/protobuf fromBinary', 2],
  ] as const
  for (const [name, peer, least] of peers) {
    const [ours, theirs] = [rates.rowtail!, rates[name]!]
    yield {
      work: 'protobuf',
      peer,
      figures: [thousands(ours), thousands(theirs)],
      ratio: ours / theirs,
      target: ['at least', least],
    }
  }
}
