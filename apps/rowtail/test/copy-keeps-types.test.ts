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

const dryRun = (input, ...flags) => rowtail(['produce', 't', '--dry-run', ...flags], { input })

test('a row with no value is no tombstone in the raw format', () => {
  const { status, lines, stderr } = dryRun('{"kind":"+I","row":{"id":1}}', '--format', 'raw')
  expect({ status, lines }).toEqual({ status: 1, lines: [] })
  expect(stderr).toContain("writes the field 'value'")
})

test('without columns, each field keeps its place in CSV', () => {
  const { lines, stderr } = dryRun('{"a":1,"b":2}\n{"b":3,"a":4}\n{"c":5}\n', '--format', 'csv')
  expect(lines.map(({ value }) => value)).toEqual(['1,2', '4,3'])
  expect(stderr).toContain('the first row had no such field')
  const years = dryRun('name,2024,2023\nx,1,2\n', '--format', 'csv', '--header')
  expect(years.lines[0].value).toBe('x,1,2')
})

test('a nested field that no column takes is told of', () => {
  const { stderr } = dryRun('{"to":[{"cty":"x"}]}', '--columns', '`to` ARRAY<ROW<city STRING>>')
  expect(stderr).toContain('no column takes the field to[].cty')
})

test.each(['f1,,x', ',f0,x', 'a,a,af1'])('the header %s names three columns', (header) => {
  const { lines } = rowtail(['tail', '--file', '-', '--header'], { input: `${header}\n1,2,3\n` })
  expect(Object.values(lines[0].row)).toEqual(['1', '2', '3'])
})

test('infer keeps the order of a header whose names are numbers', () => {
  const { status, stdout } = rowtail(['infer', '--file', '-', '--header'], {
    input: 'name,2024,2023\nx,1,2\n',
  })
  expect(status).toBe(0)
  expect(stdout).toMatch(/name[^]*2024[^]*2023/)
})
