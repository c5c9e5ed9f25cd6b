import { avro, avroSchema } from '@rowtail/avro'
import { caught } from '@rowtail/test-support'
import { expect, test } from 'vitest'

const record = (type, name = 'v') => ({ type: 'record', name: 'R', fields: [{ name, type }] })
const hex = (text) => Buffer.from(text, 'hex')
const logical = (type, logicalType, more) => ({ type, logicalType, ...more })
const fixed = (size, logicalType, more) =>
  logical('fixed', logicalType, { name: 'F', size, ...more })

test("the derived schema is Flink's", () => {
  expect(JSON.parse(avroSchema('id BIGINT NOT NULL, at ROW<day DATE>'))).toEqual({
    type: 'record',
    name: 'record',
    namespace: 'org.apache.flink.avro.generated',
    fields: [
      { name: 'id', type: 'long' },
      {
        name: 'at',
        default: null,
        type: [
          'null',
          {
            type: 'record',
            name: 'record_at',
            fields: [{ name: 'day', default: null, type: ['null', logical('int', 'date')] }],
          },
        ],
      },
    ],
  })
})

test.each([
  ['long', 'ffffffffffffffffff01', -(2n ** 63n)],
  [logical('long', 'time-micros'), '02', '00:00:00.000001'],
  [logical('long', 'timestamp-nanos'), '01', '1969-12-31T23:59:59.999999999Z'],
  [logical('long', 'local-timestamp-millis'), 'd00f', '1970-01-01T00:00:01.000'],
  [logical('string', 'date'), '0261', 'a'],
  [logical('bytes', 'big-decimal'), '06029c04', '-1.00'],
  [fixed(3, 'decimal', { precision: 5, scale: 2 }), 'ffff9c', '-1.00'],
  [fixed(16, 'uuid'), '00112233445566778899aabbccddeeff', '00112233-4455-6677-8899-aabbccddeeff'],
  [fixed(12, 'duration'), '0100000002000000dc050000', 'P1M2DT1.5S'],
  [
    { type: 'long', 'connect.name': 'io.debezium.time.MicroTimestamp' },
    '02',
    '1970-01-01T00:00:00.000001',
  ],
  [{ type: 'enum', name: 'E', symbols: ['a', '订'] }, '02', '订'],
  [['null', 'string', 'long', 'double'], '0402', 1n],
  [
    { type: { type: 'map', values: 'int' } },
    '02125f5f70726f746f5f5f0200',
    new Map([['__proto__', 1]]),
  ],
  [['null', 'R'], '0200', { v: null }],
])('%j: %s', (type, bytes, v) => {
  const codec = avro({ schema: record(type) })
  expect(codec.decode(hex(bytes))).toEqual([{ kind: '+I', row: { v } }])
  expect(codec.encode({ row: { v } }).toString('hex')).toBe(bytes)
  const asJson = avro({ schema: record(type), encoding: 'json' })
  expect(asJson.decode(asJson.encode({ row: { v } }))).toEqual([{ kind: '+I', row: { v } }])
})

test('it accepts the schemas that Java accepts', () => {
  const schema = `/* note */ {"type":"error","name":"订单","namespace":"my-db.1","fields":[
    {"name":"名字","type":["null","int"],"default":"wrong","order":"ASCENDING"}]}`
  expect(avro({ schema }).decode(hex('0202'))[0].row).toEqual({ 名字: 1 })
  expect(caught(() => avro({ schema: record('Missing') }))).toMatchObject({
    code: 'INVALID_SCHEMA',
    message: expect.stringContaining('Missing'),
  })
})

test("the writer's scale and unit count, with a notice", () => {
  const notices = []
  const read = (type, columns, bytes) =>
    avro({ schema: record(type), columns, onNotice: ({ code }) => notices.push(code) }).decode(
      hex(bytes),
    )[0].row.v
  expect(
    read(logical('bytes', 'decimal', { precision: 4, scale: 2 }), 'v DECIMAL(8,4)', '0404d2'),
  ).toBe('12.3400')
  expect(read(logical('long', 'timestamp-micros'), 'v TIMESTAMP(3)', '80897a')).toBe(
    '1970-01-01T00:00:01.000',
  )
  expect(read('int', 'v BIGINT', '020a')).toBe(1n)
  expect(notices).toEqual(['LOGICAL_TYPE', 'LOGICAL_TYPE', 'TRAILING_BYTES'])
})

test('a time outside the day is a span', () => {
  const [{ row }] = avro({ schema: record(logical('int', 'time-millis')) }).decode(hex('01'))
  expect(Object.values(row)).toEqual(['-00:00:00.001'])
})

test('a value that is not a record is one column', () => {
  expect(avro({ schema: '"string"' }).decode(hex('0261'))[0].row).toEqual({ value: 'a' })
})

test.each([
  [{ type: 'array', items: 'null' }, 'feffffff0f', 'MALFORMED_MESSAGE'],
  ['bytes', 'feffffff0f', 'MALFORMED_MESSAGE'],
  [['null', 'R'], '02'.repeat(100_000), 'LIMIT_EXCEEDED'],
  ['R', '', 'LIMIT_EXCEEDED'],
])('%j cannot be driven wild', (type, bytes, code) => {
  expect(caught(() => avro({ schema: record(type) }).decode(hex(bytes)))).toMatchObject({ code })
})

const named = (name) => ({ type: 'record', name, fields: [{ name: 'n', type: 'int' }] })

test.each([
  [['int', 'long'], '020a'],
  [['float', 'double'], '02000000000000f03f'],
  [['string', { type: 'enum', name: 'E', symbols: ['a'] }], '0200'],
  [['string', logical('int', 'date')], '0202'],
  [['bytes', { type: 'fixed', name: 'F', size: 1 }], '0261'],
  [[named('A'), named('B')], '0202'],
  [[named('A'), { type: 'map', values: 'int' }], '0202026e0200'],
])('the union %j keeps its branch when it is written again', (type, bytes) => {
  const codec = avro({ schema: record(type) })
  expect(Buffer.from(codec.encode(codec.decode(hex(bytes))[0]))).toEqual(hex(bytes))
})

test("ksqlDB's array of entries fits a MAP column", () => {
  const entry = {
    type: 'record',
    name: 'E',
    fields: [
      { name: 'key', type: 'int' },
      { name: 'value', type: 'string' },
    ],
  }
  const { decode } = avro({
    schema: record({ type: 'array', items: entry }),
    columns: 'v MAP<INT, STRING>',
  })
  expect(decode(hex('0202026100'))[0].row).toEqual({ v: new Map([[1, 'a']]) })
})

test("a long number for an int in Avro's JSON is refused as a value", () => {
  const { decode } = avro({ columns: 'a INT NOT NULL', encoding: 'json' })
  expect(() => decode(Buffer.from('{"a":9223372036854775807}'))).toThrow(
    expect.objectContaining({ name: 'RowtailError', column: 'a' }),
  )
})
