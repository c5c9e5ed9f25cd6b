import { debeziumJson } from '@rowtail/debezium-json'
import { caught, utf8 } from '@rowtail/test-support'
import { expect, test } from 'vitest'

function read(message, options = {}) {
  const notices = []
  const codec = debeziumJson({ ...options, onNotice: ({ code }) => notices.push(code) })
  const { changes, event } = codec.decodeMessage(
    utf8(typeof message === 'string' ? message : JSON.stringify(message)),
  )
  return { changes, event, notices }
}

const struct = (fields, field) => ({ type: 'struct', fields, field })
const wrap = (schema, v) => ({
  schema: struct([struct([{ ...schema, field: 'v' }], 'after')]),
  payload: { after: { v }, op: 'c' },
})
const named = (type, name, parameters) => ({ type, name: `io.debezium.${name}`, parameters })
const decimal = {
  type: 'bytes',
  name: 'org.apache.kafka.connect.data.Decimal',
  parameters: { scale: '2' },
}

test.each([
  [decimal, 'AJw=', undefined, '1.56'],
  [decimal, 'AJw=', 'DECIMAL(5,3)', '1.560'],
  [decimal, 'AJw=', 'DOUBLE', 1.56],
  [decimal, 'AJw=', 'STRING', 'AJw='],
  [decimal, 1.5, 'DECIMAL(5,2)', '1.50'],
  [{ type: 'array', items: decimal }, ['/w==', null], undefined, ['-0.01', null]],
  [
    struct([{ ...named('int32', 'time.Date'), field: 'd' }]),
    { d: -1 },
    'ROW<d DATE>',
    { d: '1969-12-31' },
  ],
  [named('int32', 'time.Date'), 19783, 'INT', 19783],
  [named('int32', 'time.Date'), '2024-03-01', undefined, '2024-03-01'],
  [named('int32', 'time.Time'), 45000120, undefined, '12:30:00.120'],
  [named('int64', 'time.NanoTime'), 1, 'TIME(9)', '00:00:00.000000001'],
  [named('int64', 'time.MicroTime'), -1, undefined, '-00:00:00.000001'],
  [named('int64', 'time.MicroTimestamp'), -1, 'TIMESTAMP_LTZ(6)', '1969-12-31T23:59:59.999999Z'],
  [named('int64', 'time.Timestamp'), '2023-01-01 00:00:00', undefined, '2023-01-01T00:00:00.000'],
  [named('bytes', 'data.Bits'), 'AQI=', 'INT', 513],
  [named('struct', 'data.VariableScaleDecimal'), { scale: -2, value: 'Bw==' }, 'BIGINT', 700n],
])('%j reads %j as %s', (schema, stored, type, v) => {
  const { schema: first, payload } = wrap(schema, stored)
  for (const message of [
    { schema: first, payload },
    { payload, schema: first },
  ]) {
    expect(read(message, { columns: type && { v: type } }).changes).toEqual([
      { kind: '+I', row: { v } },
    ])
  }
})

test('a scale inside a message drives no allocation', () => {
  const message = wrap(named('struct', 'data.VariableScaleDecimal'), { scale: 2e9, value: 'AQ==' })
  expect(caught(() => read(message, { columns: 'v DECIMAL(5,2)' }))).toMatchObject({
    code: 'INVALID_VALUE',
    column: 'v',
  })
})

test('each message is read by its own schema, however they alternate', () => {
  const codec = debeziumJson()
  const messages = [1, 2, 1, 3, 2].map((scale) =>
    utf8(JSON.stringify(wrap({ ...decimal, parameters: { scale } }, 'AQ=='))),
  )
  expect(messages.map((bytes) => codec.decode(bytes)[0].row.v)).toEqual([
    '0.1',
    '0.01',
    '0.1',
    '0.001',
    '0.01',
  ])
})

test('the wrapper is recognised, unless the option says otherwise', () => {
  const message = wrap({ type: 'int32' }, 1)
  expect(read(message).notices).toEqual(['SCHEMA_WRAPPER'])
  expect(read(message, { schemaInclude: true }).notices).toEqual([])
  expect(() => read(message, { schemaInclude: false })).toThrow(
    "Set 'debezium-json.schema-include' to 'true'",
  )
  expect(() => read(message.payload, { schemaInclude: true })).toThrow("to 'false'")
})

test.each([
  [{ schema: null, payload: null }, { type: 'tombstone' }],
  [{ ts_ms: 1 }, { type: 'heartbeat' }],
  [{ op: 't', source: {} }, { type: 'truncate' }],
  [
    { op: 'm', message: { prefix: 'p', content: 'aGk=' } },
    { type: 'message', detail: 'p hi' },
  ],
  [
    { source: {}, ddl: 'DROP TABLE t', tableChanges: [] },
    { type: 'ddl', detail: 'DROP TABLE t' },
  ],
  [
    { schema: struct([]), payload: { status: 'END', id: '7' } },
    { type: 'transaction', detail: 'END 7' },
  ],
  [
    { op: 'u', after: null, patch: '{"$set":{}}' },
    { type: 'patch', detail: '{"$set":{}}' },
  ],
])('%j is an event', (message, event) => {
  expect(read(message, { columns: 'v INT' })).toMatchObject({ changes: [], event })
})

test('other JSON is not taken for an event', () => {
  expect(() => read({ id: 1, ts_ms: 1 })).toThrow("no 'op'")
})

test('an update with no old row', () => {
  const message = { before: null, after: { v: 1 }, op: 'u' }
  const lone = { changes: [{ kind: '+U', row: { v: 1 } }], notices: ['MISSING_BEFORE'] }
  expect(() => read(message, { columns: 'v INT' })).toThrow(
    /REPLICA IDENTITY.*accept-missing-before/,
  )
  expect(read(message, { columns: 'v INT', acceptMissingBefore: true })).toMatchObject(lone)
  expect(read(message)).toMatchObject(lone)
})
