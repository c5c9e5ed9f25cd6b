import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { protobuf } from '@rowtail/protobuf'
import { caught } from '@rowtail/test-support'
import { afterAll, expect, test } from 'vitest'

const folder = mkdtempSync(join(tmpdir(), 'rowtail-proto-'))
afterAll(() => rmSync(folder, { recursive: true }))
mkdirSync(join(folder, 'shop'))
writeFileSync(
  join(folder, 'shop/place.proto'),
  'syntax = "proto3"; package shop; message Place { string city_name = 1; Place within = 2; }',
)
const known = ['timestamp', 'duration', 'struct', 'wrappers'].map(
  (name) => `import "google/protobuf/${name}.proto";`,
)
writeFileSync(
  join(folder, 'shop/order.proto'),
  `syntax = "proto3"; package shop; import "shop/place.proto"; ${known.join('')}
  message Order {
    uint64 id = 1; sint64 delta = 2; optional int32 count = 3; Place place = 4; map<int64, string> notes = 5;
    repeated float weights = 6; oneof payment { string card = 7; bool cash = 8; } State state = 9;
    google.protobuf.Timestamp placed = 10; google.protobuf.Duration took = 11;
    google.protobuf.Struct extra = 12; google.protobuf.Int64Value points = 13; fixed32 mask = 14;
    enum State { NEW = 0; PAID = 1; }
  }`,
)
const protoc = (flag, input) =>
  execFileSync('npx', ['protoc', `-I${folder}`, ...flag, 'shop/order.proto'], { input })
protoc(['--include_imports', `-o${folder}/order.desc`])
const message = protoc(
  ['--encode=shop.Order'],
  `id: 18446744073709551615 delta: -9007199254740993 count: 0 place { city_name: "Łódź" within { city_name: "PL" } }
  notes { key: -1 value: "a" } weights: [0.1, -0] cash: false state: 7 placed { seconds: -1 nanos: 1 } took { seconds: -1 nanos: -500000000 }
  extra { fields { key: "a" value { list_value { values { null_value: 0 } values { number_value: 2 } } } } } points { } mask: 4294967295`,
)
const schemaFile = join(folder, 'shop/order.proto')

test.each(['shop/order.proto', 'order.desc'])(
  "protoc's bytes are read exactly by %s, and written again",
  (file) => {
    const { decode, encode } = protobuf({ schemaFile: join(folder, file) })
    const [change] = decode(message)
    expect(change.row).toEqual({
      id: '18446744073709551615',
      delta: -9007199254740993n,
      count: 0,
      place: { city_name: 'Łódź', within: { city_name: 'PL', within: null } },
      notes: new Map([[-1n, 'a']]),
      weights: [0.1, -0],
      card: null,
      cash: false,
      state: '7',
      placed: '1969-12-31T23:59:59.000000001Z',
      took: '-1.5s',
      extra: { a: [null, 2] },
      points: 0n,
      mask: 4294967295n,
    })
    expect(encode(change)).toEqual(message)
  },
)

test('declared columns take a part, in their own types', () => {
  const columns = 'state INT, delta STRING, placed ROW<seconds BIGINT>, points INT'
  expect(
    protobuf({ schemaFile, columns, messageClassName: 'com.shop.Outer$Order' }).decode(message)[0]
      .row,
  ).toEqual({
    state: 7,
    delta: '-9007199254740993',
    placed: { seconds: -1n },
    points: 0,
  })
  expect(
    caught(() => protobuf({ schemaFile, columns: 'id BIGINT' }).decode(message)),
  ).toMatchObject({ column: 'id', hint: expect.stringContaining('DECIMAL(20,0)') })
})

test.each([
  [{ schemaFile, columns: 'cuont INT' }, "Did you mean 'count'?"],
  [{ schemaFile, columns: 'place INT' }, 'cannot be read as INT'],
  [{ schemaFile, messageClassName: 'Oder' }, 'shop.Order'],
  [{ schema: 'message A {} message B {}' }, '2 messages to choose from'],
  [{ schema: 'import "b.proto"; message A { optional B b = 1; }' }, 'not found: b.proto'],
  [{ columns: 'id INT' }, 'needs a schema'],
])('%j is refused', (options, words) => {
  expect(() => protobuf(options)).toThrow(words)
})

test('with no schema, fields have their numbers', () => {
  expect(protobuf().decode(Buffer.from('0829120261621a0208011a020802', 'hex'))[0].row).toEqual({
    1: 41n,
    2: 'ab',
    3: [{ 1: 1n }, { 1: 2n }],
  })
})

test('a field that the schema lacks is told, and a long default is exact', () => {
  const codes = []
  const schema =
    'syntax = "proto2"; message A { optional int64 a = 1 [default = 9007199254740993]; }'
  const { decode } = protobuf({
    schema,
    readDefaultValues: true,
    onNotice: ({ code }) => codes.push(code),
  })
  expect([decode(Buffer.of(16, 1))[0].row, codes]).toEqual([
    { a: 9007199254740993n },
    ['UNKNOWN_FIELD'],
  ])
})

test('nesting without end is a limit', () => {
  expect(caught(() => protobuf({ schemaFile }).decode(Buffer.alloc(100_000, 0x7b)))).toMatchObject({
    code: 'LIMIT_EXCEEDED',
  })
})

test.each(['0', '536870912', '92233720368547758083'])(
  'the field number %s is refused',
  (number) => {
    const schema = `syntax = "proto3"; message M { int32 a = ${number}; }`
    expect(() => protobuf({ schema })).toThrow(/the Protobuf schema is not valid/)
  },
)
