// `tail | produce` writes the bytes that it read, or says what it could not keep.
import { seededRows } from '@rowtail/testing'
import { formats } from '@rowtail/table'
import avsc from 'avsc'
import { expect, test } from 'vitest'
import { rowtail } from './run.js'

const COLUMNS = `b BOOLEAN, i INT, l BIGINT, f FLOAT, d DOUBLE, n DECIMAL(30, 4), s STRING, y BYTES,
  day DATE, stamp TIMESTAMP(3), list ARRAY<BYTES>, nested ROW<l BIGINT, n DECIMAL(5, 2)>`

const valueOf = ({ value, valueBase64 }) => valueBase64 ?? Buffer.from(value).toString('base64')

/** Prints the messages with `tail`, and gives what `produce` would write for those lines. */
function copy(messages, flags, { key = null, reading = [] } = {}) {
  const records = messages.map((bytes, offset) => ({
    topic: 't',
    partition: 0,
    offset,
    timestamp: 0,
    keyBase64: key?.toString('base64'),
    valueBase64: Buffer.from(bytes).toString('base64'),
  }))
  const capture = [{ rowtail: 'capture', version: 1 }, ...records].map((line) =>
    JSON.stringify(line),
  )
  const printed = rowtail(['tail', '--file', '-', ...flags, ...reading], {
    input: capture.join('\n'),
  })
  expect(printed.status, printed.stderr).toBe(0)
  const written = rowtail(['produce', 't', '--dry-run', ...flags], { input: printed.stdout })
  expect(written.status, written.stderr).toBe(0)
  return { before: records.map(valueOf), after: written.lines.map(valueOf), stderr: written.stderr }
}

const encoded = (name) => {
  const { encode } = formats.find((format) => format.name === name).create({ columns: COLUMNS })
  return seededRows(COLUMNS, { count: 40 }).map((row) => encode({ kind: '+I', row }))
}

const SELF_DESCRIBING = [
  'json',
  'debezium-json',
  'canal-json',
  'maxwell-json',
  'ogg-json',
  'connect-json',
  'msgpack',
]

test.each([...SELF_DESCRIBING, 'csv', 'avro'])('%s with columns keeps every byte', (name) => {
  const { before, after, stderr } = copy(encoded(name), ['--format', name, '--columns', COLUMNS])
  expect(after).toEqual(before)
  expect(stderr).not.toContain('notice')
})

test.each(SELF_DESCRIBING)('%s without columns says which types it cannot keep', (name) => {
  const { stderr } = copy(encoded(name), ['--format', name])
  expect(stderr.match(/a printed line does not show.*--output capture/g)).toHaveLength(1)
})

test('an Avro union keeps its branch', () => {
  const record = (name) => ({ type: 'record', name, fields: [{ name: 'x', type: 'int' }] })
  const symbol = { type: 'enum', name: 'E', symbols: ['A'] }
  const scalars = ['null', 'int', 'long', 'float', 'double', 'string', 'bytes']
  const union = [...scalars, symbol, record('A'), record('B')]
  const schema = { type: 'record', name: 'R', fields: [{ name: 'u', type: union }] }
  const type = avsc.Type.forSchema(schema, { wrapUnions: true })
  const values = [
    ...['int', 'long', 'float', 'double'].map((branch) => ({ [branch]: 1 })),
    ...[null, { string: 'A' }, { E: 'A' }, { bytes: Buffer.from('A') }, { double: NaN }],
    ...[{ string: 'NaN' }, { A: { x: 1 } }, { B: { x: 1 } }],
  ]
  const { before, after } = copy(
    values.map((u) => type.toBuffer({ u })),
    ['--format', 'avro', '-O', `avro.schema=${JSON.stringify(schema)}`],
  )
  expect(after).toEqual(before)
})

test('a key that was decoded, and is written as text, is told of', () => {
  const { stderr } = copy([Buffer.from('{"id":7}')], ['--format', 'json'], {
    key: Buffer.of(0, 0, 0, 7),
    reading: ['--key-format', 'int'],
  })
  expect(stderr).toContain('a decoded key is written as JSON text')
})
