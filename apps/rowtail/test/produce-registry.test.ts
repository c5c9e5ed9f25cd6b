// `produce` with a registry. avsc, which Rowtail's readers do not use, reads what it writes.
import { startTestRegistry } from '@rowtail/testing'
import avsc from 'avsc'
import { afterEach, beforeEach, expect, test } from 'vitest'
import { rowtail, rowtailAsync, scratchFile } from './run.js'

const record = (name, ...fields) => ({ type: 'record', name, namespace: 'port', fields })
const ID = { name: 'id', type: 'int' }
const FIRST = record('Berth', ID)
const LATEST = record(
  'Berth',
  ID,
  { name: 'note', type: ['null', 'string'], default: null },
  { name: 'seal', type: ['null', 'bytes'], default: null },
  { name: 'at', type: ['null', { type: 'long', logicalType: 'timestamp-millis' }], default: null },
  {
    name: 'boats',
    type: { type: 'array', items: record('Boat', { name: 'name', type: 'string', default: '' }) },
    default: [],
  },
)

let registry
beforeEach(async () => {
  registry = await startTestRegistry()
  registry.register('t-value', FIRST)
  registry.register('t-value', LATEST)
})
afterEach(() => registry.close())

function produce(rows, ...flags) {
  const input = typeof rows === 'string' ? rows : rows.map((row) => JSON.stringify(row)).join('\n')
  const topic = flags.includes('--topic') ? [] : ['t']
  return rowtailAsync(
    ['produce', ...topic, '--dry-run', '--registry', registry.url, ...flags],
    input,
  )
}
const bytesOf = (line, part = 'value') =>
  line[`${part}Base64`] ? Buffer.from(line[`${part}Base64`], 'base64') : Buffer.from(line[part])
function read(line, schema, part) {
  const bytes = bytesOf(line, part)
  return [
    bytes.readInt32BE(1),
    JSON.parse(JSON.stringify(avsc.Type.forSchema(schema).fromBuffer(bytes.subarray(5)))),
  ]
}
const avscFlags = (schema) => [
  '--format',
  'avro-confluent',
  '--avsc',
  scratchFile('s.avsc', JSON.stringify(schema)),
]

test('with no format, the value and the key take their latest schemas, and nothing is registered', async () => {
  registry.register('t-key', '"long"')
  const { lines, stderr } = await produce([{ id: 1, note: 'a' }], '--key', '8', '-p', '2')
  expect(read(lines[0], LATEST)).toEqual([2, { id: 1, note: 'a', seal: null, at: null, boats: [] }])
  expect(read(lines[0], 'long', 'key')).toEqual([3, 8])
  expect(lines[0].partition).toBe(2)
  expect(stderr).toContain('version 2 of t-value')
  expect(registry.requests.filter((request) => request.startsWith('POST'))).toEqual([])
  const tombstone = await produce('', '--key', '8', '--tombstone')
  expect(read(tombstone.lines[0], 'long', 'key')).toEqual([3, 8])
})

test.each([
  [['--schema-version', '1'], 1],
  [['--schema-id', '1'], 1],
  [['-X', 'use.schema.id=1'], 1],
  [['--subject', 'port.Berth'], 7],
  [() => avscFlags(FIRST), 1],
  [() => [...avscFlags(FIRST), '-X', 'auto.register.schemas=false'], 1],
  [() => [...avscFlags(FIRST), '-X', 'use.latest.version=true'], 2],
  [
    () => [
      ...avscFlags(FIRST),
      '-X',
      'use.latest.version=true',
      '-X',
      'value.subject.name.strategy=io.confluent.kafka.serializers.subject.RecordNameStrategy',
    ],
    7,
  ],
  [
    () => [
      ...avscFlags(FIRST),
      '-X',
      'use.latest.version=true',
      '-X',
      'value.subject.name.strategy=TopicRecordNameStrategy',
    ],
    8,
  ],
])('the flags of case %# pick their schema', async (flags, id) => {
  registry.register('port.Berth', { ...FIRST, doc: 'by name' }, { id: 7 })
  registry.register('t-port.Berth', { ...FIRST, doc: 'by both' }, { id: 8 })
  const { lines, stderr } = await produce([{ id: 5 }], ...(Array.isArray(flags) ? flags : flags()))
  expect(lines, stderr).toHaveLength(1)
  expect(read(lines[0], id === 2 ? LATEST : FIRST)).toMatchObject([id, { id: 5 }])
})

test('a schema that is not registered is a stand-in in a dry run, and an error without auto.register.schemas', async () => {
  const flags = avscFlags(record('Other', ID))
  const dry = await produce([{ id: 5 }], ...flags)
  expect(read(dry.lines[0], FIRST)).toEqual([0, { id: 5 }])
  expect(dry.stderr).toContain('only a stand-in')
  const refused = await produce(
    [{ id: 5 }],
    ...flags,
    '-O',
    'avro-confluent.properties.auto.register.schemas=false',
  )
  expect(refused).toMatchObject({
    lines: [],
    stderr: expect.stringContaining('is not registered under t-value'),
  })
  expect(refused.status).not.toBe(0)
  expect(registry.requests).not.toContain('POST /subjects/t-value/versions')
})

test('with no subject it writes JSON and says so, as it does of a setting with no effect', async () => {
  const { lines, stderr } = await produce(
    [{ id: 1 }],
    '--topic',
    'new',
    '-X',
    'schema.registry.proxy.host=h',
  )
  expect(lines).toMatchObject([{ value: '{"id":1}' }])
  expect(stderr).toContain('no subject new-value')
  expect(stderr).toContain('proxy.host has no effect')
})

test("Rowtail's spelling, Avro's own JSON and CSV give the same bytes", async () => {
  const ours = await produce([{ id: 1, note: 'a', seal: 'YWJjZA==', at: '2024-03-01T12:30:00Z' }])
  const avros = await produce([
    {
      id: 1,
      note: { string: 'a' },
      seal: { bytes: 'abcd' },
      at: { long: 1709296200000 },
      boats: [],
    },
  ])
  const flagged = await produce(
    [{ id: 1, note: 'a', seal: 'abcd', at: 1709296200000 }],
    '--avro-json',
  )
  const csv = await produce('id,note,seal,at\n1,a,YWJjZA==,2024-03-01 12:30:00Z\n', '--header')
  expect(read(ours.lines[0], LATEST)[1]).toMatchObject({
    seal: { data: [97, 98, 99, 100] },
    at: 1709296200000,
  })
  for (const other of [avros, flagged, csv]) expect(other.lines, other.stderr).toEqual(ours.lines)
})

const PROTO =
  'syntax = "proto3"; message Berth { int32 id = 1; repeated Boat boats = 2; } message Boat { string name = 1; }'
const JSON_SCHEMA = {
  properties: { id: { type: 'integer' }, boats: { items: { $ref: '#/$defs/boat' } } },
  $defs: { boat: { properties: { name: { type: 'string' } } } },
}

test.each([
  ['AVRO', LATEST],
  ['PROTOBUF', PROTO],
  ['JSON', JSON_SCHEMA],
])(
  'in %s, a field that the schema lacks and a wrong type each fail their row',
  async (schemaType, schema) => {
    registry.register('s', schema, { schemaType })
    const rows = [
      { id: 1, boats: [{ name: 'Tern' }] },
      { id: 2, boats: [{ nmae: 'Skua' }] },
      { id: 'x' },
    ]
    const { status, lines, stderr } = await produce(rows, '--subject', 's')
    expect({ status, written: lines.length }).toEqual({ status: 1, written: 1 })
    expect(stderr).toMatch(/line 2: .*boats.*nmae.*no such field/)
    expect(stderr).toMatch(/line 3: .*\bid\b/)
  },
)

test("Protobuf's JSON is taken with camelCase names and @type, and the key has its own message", () => {
  const proto = scratchFile(
    'p.proto',
    `syntax = "proto3"; import "google/protobuf/any.proto";
    message Key { int32 berth_id = 1; } message Event { google.protobuf.Any the_detail = 1; }`,
  )
  const flags = ['--proto', proto, '--message', 'Event', '--key-message', 'Key']
  const input = '{"theDetail":{"@type":"x/Key","berthId":7}}'
  const { lines, stderr } = rowtail(
    ['produce', 't', '--dry-run', '--key', '{"berthId":3}', ...flags],
    { input },
  )
  expect(lines, stderr).toHaveLength(1)
  expect([...bytesOf(lines[0], 'key')]).toEqual([8, 3])
  expect([...bytesOf(lines[0])]).toEqual([10, 11, 10, 5, ...Buffer.from('x/Key'), 18, 2, 8, 7])
})

test("a key keeps its own schema whatever picks the value's", async () => {
  registry.register('t-key', '"long"')
  for (const flags of [
    ['--format', 'avro-confluent'],
    ['-X', 'use.schema.id=1'],
    ['-X', 'use.schema.id=1', '--key-format', 'avro-confluent'],
    ['--avsc', scratchFile('s.avsc', JSON.stringify(FIRST))],
  ]) {
    const { lines, stderr } = await produce([{ id: 1 }], '--key', '8', ...flags)
    expect(lines, stderr).toHaveLength(1)
    expect(read(lines[0], 'long', 'key')).toEqual([3, 8])
    expect(bytesOf(lines[0])[0]).toBe(0)
  }
})

test('a row that mixes the two spellings of Avro is refused', async () => {
  const price = {
    name: 'price',
    type: { type: 'bytes', logicalType: 'decimal', precision: 12, scale: 2 },
  }
  registry.register('t-value', record('Priced', { name: 'note', type: ['null', 'string'] }, price))
  const { status, lines, stderr } = await produce([{ note: { string: 'a' }, price: '12.34' }])
  expect({ status, lines }).toEqual({ status: 1, lines: [] })
  expect(stderr).toContain('--avro-json')
})

test("a NULL that a JSON Schema refuses is an absent field, and a format's option needs no --format", async () => {
  const properties = {
    id: { type: 'integer' },
    note: { type: 'string' },
    open: { type: ['string', 'null'] },
  }
  registry.register('json', { properties }, { schemaType: 'JSON' })
  const json = await produce([{ id: 1, note: null, open: null }], '--subject', 'json')
  expect(String(bytesOf(json.lines[0]).subarray(5))).toBe('{"id":1,"open":null}')
  registry.register('proto', PROTO, { schemaType: 'PROTOBUF' })
  const proto = await produce(
    [{ id: 1 }],
    '--subject',
    'proto',
    '-O',
    'protobuf-confluent.write-message-indexes=false',
  )
  expect([...bytesOf(proto.lines[0]).subarray(5)]).toEqual([8, 1])
})

test.each([
  [
    'AVRO',
    record('R', {
      name: 'd',
      type: { type: 'bytes', logicalType: 'decimal', precision: 6, scale: 2 },
    }),
    { d: '1.230' },
    { d: '1.239' },
  ],
  [
    'AVRO',
    record('R', { name: 't', type: { type: 'int', logicalType: 'time-millis' } }),
    { t: 86_399_999 },
    { t: 86_400_000 },
  ],
  [
    'PROTOBUF',
    'syntax = "proto3"; message R { repeated bytes b = 1; }',
    { b: ['YQ', '-_8'] },
    { b: ['YQ', null] },
  ],
  ['JSON', { type: 'string' }, { value: 'a' }, { value: 1 }],
  [
    'JSON',
    { properties: { t: { items: [{ properties: { a: {} } }] } }, required: ['r'] },
    { r: 1, t: [{ a: 1 }] },
    { r: 1, t: [{ b: 1 }] },
  ],
])('%s %j takes %j and refuses %j', async (schemaType, schema, good, bad) => {
  registry.register('s', schema, { schemaType })
  const { status, lines, stderr } = await produce([good, bad], '--subject', 's')
  expect({ status, written: lines.length }, stderr).toEqual({ status: 1, written: 1 })
  expect(stderr).toContain('line 2:')
})

test("once an input shows Avro's own JSON, a row with only NULL in its unions is that too", async () => {
  const schema = record('R', { name: 'n', type: ['null', 'string'] }, { name: 'b', type: 'bytes' })
  registry.register('s', schema)
  const { lines, stderr } = await produce(
    [
      { n: { string: 'x' }, b: 'abcd' },
      { n: null, b: 'abcd' },
    ],
    '--subject',
    's',
  )
  expect(lines.map((line) => read(line, schema)[1].b.data)).toEqual(
    Array(2).fill([97, 98, 99, 100]),
  )
  expect(stderr).toContain("taken for Avro's own JSON")
})

test("a tombstone's key does not take the value's message", async () => {
  registry.register(
    't-key',
    'syntax = "proto3"; message K { int64 id = 1; } message V { int64 id = 1; }',
    { schemaType: 'PROTOBUF' },
  )
  const flags = ['--key', '{"id":1}', '--tombstone', '--message', 'V']
  expect((await produce('', ...flags)).stderr).toContain('Name one with --key-message')
  const { lines } = await produce('', ...flags, '--key-message', 'K')
  expect([...bytesOf(lines[0], 'key').subarray(5)]).toEqual([0, 8, 1])
})

test('a row that could be in either spelling of Avro is told of', async () => {
  registry.register(
    's',
    record('R', { name: 'b', type: 'bytes' }, { name: 'u', type: ['int', 'string'] }),
  )
  expect((await produce([{ b: 'abcd', u: { int: 1 } }], '--subject', 's')).stderr).toContain(
    'add --avro-json',
  )
  expect((await produce([{ b: 'abcd', u: 1 }], '--subject', 's')).stderr).not.toContain(
    '--avro-json',
  )
})
