// Keys, framings and wrappings, as their vendors write them.
import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { sharedBroker } from '@rowtail/broker'
import { connect } from '@rowtail/kafka'
import { plainKafkajs, testWith } from '@rowtail/test-support'
import { expect, test } from 'vitest'
import { captureOf } from './capture-of.js'
import { rowtail, scratchFile } from './run.js'

const vendor = Object.fromEntries(
  readFileSync(`${import.meta.dirname}/fixtures/vendor-bytes.txt`, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(' ')),
)
const AVRO = JSON.stringify({
  type: 'record',
  name: 'P',
  namespace: 'a.b',
  doc: 'x',
  fields: [
    { name: 'id', type: 'long' },
    { name: 'kind', type: { type: 'enum', name: 'K', symbols: ['X'] } },
  ],
})
const PROTO =
  'syntax = "proto3"; message A { int32 a = 1; } message B { message C { int64 id = 1; } }'
const WITH_SCHEMA = ['--format', 'avro', '-O', `avro.schema=${AVRO}`]
const [PARCEL, ID] = [{ id: 41, kind: 'X' }, { id: 41 }]
const base64 = (content) => Buffer.from(content).toString('base64')
const schema = (type, text, id = 1) => ({ rowtail: 'schema', id, type, schema: text })
const header = (key, valueBase64) => ({ headers: [{ key, valueBase64 }] })

function run(command, lines, ...flags) {
  return rowtail([command, '--file', '-', ...flags], { input: captureOf(lines) })
}
const rowsOf = ({ lines }) => lines.map(({ row }) => row)

test.each([
  ['single object', [{ valueBase64: vendor.single }], WITH_SCHEMA, PARCEL],
  ['Glue', [{ valueBase64: vendor.glueNONE }], WITH_SCHEMA, PARCEL],
  ['Glue with zlib', [{ valueBase64: vendor.glueZLIB }], WITH_SCHEMA, PARCEL],
  ['a deflated container', [{ valueBase64: vendor.deflate }], [], PARCEL],
  ['a snappy container', [{ valueBase64: vendor.snappy }], WITH_SCHEMA, PARCEL],
  ['Apicurio', [schema('AVRO', AVRO), { valueBase64: vendor.apicurio }], [], PARCEL],
  [
    "Apicurio's header",
    [
      schema('AVRO', AVRO),
      {
        valueBase64: 'UgA=',
        ...header('apicurio.value.globalId', vendor['apicurio.value.globalId']),
      },
    ],
    [],
    PARCEL,
  ],
  [
    'message indexes',
    [schema('PROTOBUF', PROTO), { valueBase64: vendor.confluentProtobuf }],
    [],
    ID,
  ],
  [
    'a GUID',
    [
      schema('PROTOBUF', PROTO, '2134dcd4-4831-474f-b066-148a493fff18'),
      { valueBase64: 'CCk=', ...header('__value_schema_id', vendor.confluentGuidHeader) },
    ],
    [],
    ID,
  ],
  [
    'JSON Schema',
    [
      schema('JSON', '{"properties":{"id":{"type":"integer"}}}'),
      { valueBase64: vendor.confluentJson },
    ],
    [],
    ID,
  ],
  [
    'a JSON Schema that lacks a field',
    [schema('JSON', '{"properties":{"n":{}}}'), { valueBase64: vendor.confluentJson }],
    [],
    ID,
  ],
  [
    'a message that contains itself',
    [
      schema('PROTOBUF', 'syntax = "proto3"; message A { A next = 1; map<int32, bool> seen = 2; }'),
      { valueBase64: 'AAAAAAEACgASBAgBEAE=' },
    ],
    [],
    { next: { next: null, seen: {} }, seen: { 1: true } },
  ],
  ['gzip', [{ valueBase64: base64(gzipSync('{"id":41}')) }], [], ID],
  [
    'zstd',
    [
      {
        valueBase64: base64(
          Buffer.concat([Buffer.from('28b52ffd2009490000', 'hex'), Buffer.from('{"id":41}')]),
        ),
      },
    ],
    [],
    ID,
  ],
  [
    'Latin-1',
    [{ valueBase64: base64(Buffer.from('{"a":"é"}', 'latin1')) }],
    ['--encoding', 'latin1'],
    { a: 'é' },
  ],
  ['NaN', [{ value: '{"a":NaN,"b":"[NaN]"}' }], [], { a: 'NaN', b: '[NaN]' }],
  ['MessagePack', [{ valueBase64: base64(Buffer.from('81a2696429', 'hex')) }], [], ID],
  [
    'a CloudEvent',
    [
      {
        value:
          '{"specversion":"1.0","iodebeziumop":"d","iodebeziumtsms":"5","data":{"before":{"id":41},"after":null}}',
      },
    ],
    [],
    ID,
  ],
])(
  '%s is read, also from a capture of its capture and by its inferred table',
  (_, lines, flags, row) => {
    const { stdout: input } = run('tail', lines, '--output', 'capture')
    const result = rowtail(['tail', '--file', '-', ...flags], { input })
    expect([result.status, rowsOf(result)], result.stderr).toEqual([0, [row]])
    const inferred = run('infer', lines, ...flags)
    expect(inferred.status, inferred.stderr).toBe(0)
    const encoding = flags[0] === '--encoding' ? flags : []
    expect(
      rowsOf(run('tail', lines, '--table', scratchFile('t.sql', inferred.stdout), ...encoding)),
    ).toEqual([row])
  },
)

test("another schema's fingerprint gives no row", () => {
  const result = run(
    'tail',
    [{ valueBase64: vendor.single }],
    '--format',
    'avro',
    '--columns',
    'id BIGINT NOT NULL',
  )
  expect([result.status, result.stdout, result.stderr]).toEqual([
    1,
    '',
    expect.stringContaining('fingerprint'),
  ])
})

test('a topic may move between formats, and broken JSON stays a failure', () => {
  const lines = [
    schema('AVRO', AVRO, 2),
    schema('PROTOBUF', PROTO),
    { value: '{"id":41}' },
    { value: '{"id":' },
    { value: '{"id":41}' },
    { valueBase64: 'AAAAAAJSAA==' },
    { valueBase64: vendor.confluentProtobuf },
  ]
  const result = run('tail', lines)
  expect([result.status, rowsOf(result)]).toEqual([1, [ID, ID, PARCEL, ID]])
})

test('a value that inflates past the limit fails alone', () => {
  const result = run(
    'tail',
    [gzipSync(Buffer.alloc(65 * 2 ** 20)), gzipSync('{"id":41}')].map((bytes) => ({
      valueBase64: base64(bytes),
    })),
  )
  expect([result.status, rowsOf(result), result.stderr]).toEqual([
    1,
    [ID],
    expect.stringContaining('over 64 MiB'),
  ])
})

test.each([
  [gzipSync('{"id":41}\n'), ID],
  [Buffer.from(vendor.deflate, 'base64'), PARCEL],
])('a file may be compressed, or a container', (input, row) => {
  expect(rowsOf(rowtail(['tail', '--file', '-'], { input }))).toEqual([row])
})

test.each([
  [['--key-format', 'long'], 'f/////////8=', '9223372036854775807', 'key = 9223372036854775807'],
  [['--key-format', 'short'], '//8=', '-1', 'key < 0'],
  [
    ['--key-format', 'uuid'],
    '/////////////////////w==',
    '"ffffffff-ffff-ffff-ffff-ffffffffffff"',
    "key LIKE 'ffff%'",
  ],
  [
    ['--key-window', 'time'],
    vendor.time,
    '{"key":"hall","windowStart":"2024-03-01T12:30:00.000Z"}',
    "key.key = 'hall'",
  ],
  [
    ['--key-window', 'session', '--key-format', 'long'],
    vendor.session,
    '{"key":7,"windowStart":"2024-03-01T12:30:00.000Z","windowEnd":"2024-03-01T12:31:00.000Z"}',
    'key.key = 7',
  ],
])('%j is printed, searched, folded and written again', (flags, keyBase64, printed, condition) => {
  const { stdout, lines } = run(
    'tail',
    [1, 2].map((n) => ({ keyBase64, value: `{"n":${n}}` })),
    ...flags,
    '--where',
    condition,
    '--state',
  )
  expect([rowsOf({ lines }), stdout]).toEqual([
    [{ n: 2 }],
    expect.stringContaining(`"key":${printed}`),
  ])
  const [written] = rowtail(['produce', 't', '--dry-run', ...flags], { input: stdout }).lines
  expect(written.keyBase64 ?? base64(written.key)).toBe(keyBase64)
})

testWith(
  ['java', 'mvn'],
  "a real broker's commits and groups are rows, and Protobuf goes there and back",
  async () => {
    const broker = await sharedBroker()
    const cluster = await connect({ brokers: broker.brokers })
    await cluster.createTopic('framings-orders').finally(() => cluster.close())
    const flags = [
      '-b',
      broker.brokers[0],
      '--proto',
      scratchFile('m.proto', PROTO),
      '--message',
      'C',
    ]
    rowtail(['produce', 'framings-orders', ...flags], { input: '{"id":41}' })
    expect(rowsOf(rowtail(['tail', 'framings-orders', ...flags, '--until', 'end']))).toEqual([ID])

    const consumer = plainKafkajs(broker.brokers).consumer({
      groupId: 'framings-billing',
      maxWaitTimeInMs: 100,
    })
    await consumer.subscribe({ topic: 'framings-orders', fromBeginning: true })
    await new Promise(
      (resolve) => (
        consumer.on(consumer.events.COMMIT_OFFSETS, resolve),
        consumer.run({ eachMessage: async () => {} })
      ),
    )
    await consumer.disconnect()
    const { status, lines } = rowtail([
      'tail',
      '__consumer_offsets',
      '-b',
      broker.brokers[0],
      '--until',
      'end',
    ])
    expect(status).toBe(0)
    expect(rowsOf({ lines })).toContainEqual(
      expect.objectContaining({
        type: 'commit',
        group: 'framings-billing',
        topic: 'framings-orders',
        partition: 0,
        offset: 1,
      }),
    )
    expect(rowsOf({ lines })).toContainEqual(
      expect.objectContaining({
        type: 'group',
        group: 'framings-billing',
        members: [expect.objectContaining({ host: '/127.0.0.1' })],
      }),
    )
  },
)

test('a compressed value whose columns are all missing gets the notice of a plain one', () => {
  const lines = [{ valueBase64: base64(gzipSync('{"id":41}')) }]
  expect(run('tail', lines, '--columns', 'name STRING').stderr).toContain('no declared column')
})

test('raw with an encoding transcodes text, and leaves compressed bytes as they are', () => {
  const packed = base64(gzipSync('a'))
  const lines = [{ valueBase64: packed }, { valueBase64: base64([0xe9]) }]
  const result = run('tail', lines, '--format', 'raw', '--encoding', 'latin1')
  expect(rowsOf(result)).toEqual([{ value: packed }, { value: 'é' }])
})

test.each([
  ['[{"key":"a","value":1},{"value":null,"key":"b"}]', { m: { a: 1, b: null } }],
  ['[]', { m: {} }],
  ['[{"key":"a"}]', undefined],
  ['[{"key":"a","value":1,"more":2}]', undefined],
  ['[{"key":1,"value":1}]', undefined],
  ['[1]', undefined],
])('in JSON, only whole entries fit a MAP: %s', (entries, row) => {
  const result = run('tail', [{ value: `{"m":${entries}}` }], '--columns', 'm MAP<STRING, INT>')
  expect([result.status, rowsOf(result)]).toEqual(row ? [0, [row]] : [1, []])
})

test('in Protobuf, a list of entries fits a MAP', () => {
  const proto =
    'syntax = "proto3"; message A { repeated E m = 1; } message E { string key = 1; int32 value = 2; }'
  const flags = ['--proto', scratchFile('a.proto', proto), '--message', 'A']
  const lines = [{ valueBase64: base64([10, 5, 10, 1, 97, 16, 7]) }]
  expect(rowsOf(run('tail', lines, ...flags, '--columns', 'm MAP<STRING, INT>'))).toEqual([
    { m: { a: 7 } },
  ])
})
