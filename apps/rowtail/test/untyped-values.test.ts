// With no declared type, a value keeps its kind in what is printed, compared, counted and written back.
import { gzipSync } from 'node:zlib'
import { CurrentState } from '@rowtail/inspect'
import { msgpack } from '@rowtail/msgpack'
import { readRows } from '@rowtail/reader'
import { createTable } from '@rowtail/table'
import { buildRecords } from '@rowtail/testing'
import { describe, expect, test } from 'vitest'
import { rowtail, scratchFile } from './run.js'

const LONG = '12345678901234567.89'

const run = (args, input) => rowtail(args, { input })
const rowsOf = (input, ...flags) =>
  run(['tail', '--file', '-', '--output', 'row', ...flags], input)
    .stdout.trim()
    .split('\n')

const captureOf = (values) =>
  [
    { rowtail: 'capture', version: 1 },
    ...values.map((value, offset) => ({
      topic: 't',
      partition: 0,
      offset,
      timestamp: 0,
      key: '{"id":1}',
      valueBase64: Buffer.from(value).toString('base64'),
    })),
  ]
    .map((line) => `${JSON.stringify(line)}\n`)
    .join('')

describe('a number that a double would change', () => {
  const row = `{"n":${LONG},"s":"${LONG}","o":{"list":[${LONG}]}}`

  test.each([
    ['json', row],
    ['connect-json', `{"schema":null,"payload":${row}}`],
    ['debezium-json', `{"after":${row},"op":"c"}`],
    ['debezium-json', `{"after":${JSON.stringify(row)},"op":"c"}`],
    ['debezium-cloudevents', `{"specversion":"1.0","iodebeziumop":"c","data":{"after":${row}}}`],
    ['canal-json', `{"data":[${row}],"type":"INSERT"}`],
    ['maxwell-json', `{"data":${row},"type":"insert"}`],
    ['ogg-json', `{"after":${row},"op_type":"I"}`],
  ])('is a number in the state of %s', (format, message) => {
    expect(rowsOf(captureOf([message]), '--format', format, '--state')).toEqual([row])
  })

  test('is a number in a VARIANT column, and in what is selected or calculated from it', () => {
    expect(rowsOf(row, '--columns', 'n VARIANT')).toEqual([`{"n":${LONG}}`])
    const list =
      'o.list[1] AS a, COALESCE(x, n) AS b, n + 1 AS c, ARRAY[n] AS d, CAST(n AS STRING) AS e'
    expect(rowsOf(row, '--select', list)).toEqual([
      `{"a":${LONG},"b":${LONG},"c":12345678901234568.89,"d":[${LONG}],"e":"${LONG}"}`,
    ])
  })

  test('is a number in what is calculated from a whole one', () => {
    const whole = '123456789012345678901234567890'
    expect(rowsOf(`{"n":${whole}}`, '--select', '-n AS a')).toEqual([`{"a":-${whole}}`])
  })

  test("is a number in a merged row and in a patch, but not in a program's own state", () => {
    const update = `{"type":"update","data":{"id":1,"n":"${LONG}","m":${LONG}},"old":{"n":${LONG}}}`
    expect(rowsOf(update, '--format', 'maxwell-json')).toEqual([
      `{"id":1,"n":${LONG},"m":${LONG}}`,
      `{"id":1,"n":"${LONG}","m":${LONG}}`,
    ])
    const messages = [
      { op: 'c', after: '{"_id":1}' },
      { op: 'u', patch: `{"$set":{"n":${LONG}}}` },
    ].map((message) => JSON.stringify(message))
    expect(rowsOf(captureOf(messages), '--format', 'debezium-json', '--state')).toEqual([
      `{"_id":1,"n":${LONG}}`,
    ])
    const table = createTable({ options: { format: 'debezium-json' } })
    const state = new CurrentState()
    for (const record of buildRecords(messages, { key: 'k' })) state.apply(table.inspect(record))
    expect(state.rows()[0].changes[0].row).toStrictEqual({ _id: 1, n: LONG })
  })

  test('is compared by its value, and not as text', () => {
    const input = `{"a":${LONG},"b":9999999999999999.99}\n{"a":${LONG},"b":${LONG}0}\n`
    expect(rowsOf(input, '--where', 'a > b', '--select', 'b')).toEqual([
      '{"b":9999999999999999.99}',
    ])
    expect(rowsOf(input, '--where', 'a = b', '--select', 'b')).toEqual([`{"b":${LONG}0}`])
  })

  test('is counted with its equals, and apart from its text', () => {
    const input = [LONG, `${LONG}00`, `"${LONG}"`, '1.234567890123456789e16'].map(
      (n) => `{"n":${n}}\n`,
    )
    expect(rowsOf(input.join(''), '--count-by', 'n')).toEqual([
      `{"n":${LONG},"count":3}`,
      `{"n":"${LONG}","count":1}`,
    ])
  })

  test('is written back as a number, or else that is told', async () => {
    const { stdout: printed } = run(['tail', '--file', '-'], row)
    const produce = (format) => run(['produce', 't', '--dry-run', '--format', format], printed)
    expect((await produce('debezium-json')).lines[0].value).toContain(row)
    expect((await produce('msgpack')).stderr).toContain('too long for the msgpack format')
  })

  test('stays a decimal string for a program', async () => {
    const records = []
    for await (const record of readRows({ file: scratchFile('in.jsonl', row), where: 'n > 1' }))
      records.push(record)
    const expected = [{ kind: '+I', row: { n: LONG, s: LONG, o: { list: [LONG] } } }]
    expect(records[0].changes).toStrictEqual(expected)
    expect(records[0].message.changes).toStrictEqual(expected)
  })
})

describe('bytes below the top of a row', () => {
  const bytes = Uint8Array.of(255, 0, 16)
  const rows = [
    { top: bytes, file: { parts: ['/wAQ', bytes] } },
    { top: '/wAQ', file: { parts: ['/wAQ', '/wAQ'] } },
  ]
  const values = rows.map((row) => msgpack().encode({ row }))
  const tail = (...flags) =>
    run(['tail', '--file', '-', '--format', 'msgpack', ...flags], captureOf(values))

  test('are marked, and are bytes again when the line is written back', async () => {
    const { lines, stdout } = await tail()
    expect(lines.map(({ base64, base64Paths }) => ({ base64, base64Paths }))).toEqual([
      { base64: ['top'], base64Paths: [['row', 'file', 'parts', 1]] },
      {},
    ])
    const written = run(['produce', 't', '--dry-run', '--format', 'msgpack'], stdout)
    expect(written.lines.map(({ valueBase64 }) => Buffer.from(valueBase64, 'base64'))).toEqual(
      values,
    )
  })

  test('are counted apart from their base64', async () => {
    const file = { parts: ['/wAQ', '/wAQ'] }
    expect((await tail('--count-by', 'file')).lines).toEqual([
      { file, count: 1, base64Paths: [['file', 'parts', 1]] },
      { file, count: 1 },
    ])
  })

  test('are told of where a line has no room for the mark', async () => {
    expect((await tail('--output', 'row')).stderr).toContain('bytes print as base64')
  })
})

test.each([
  ['with a line end', Buffer.from('null\n')],
  ['compressed', gzipSync('null')],
])('a keyed null is a tombstone %s too', (_, value) => {
  const { status, stdout } = run(
    ['tail', '--file', '-', '--format', 'json', '--state'],
    captureOf(['{"id":1}', value]),
  )
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' })
})

test('a whole number beyond 64 bits stays a number in an expression', () => {
  const rows = rowsOf('{"v":18446744073709551615}', '--select', 'ARRAY[v] a, ABS(v) b, -v c')
  expect(rows).toEqual([
    '{"a":[18446744073709551615],"b":18446744073709551615,"c":-18446744073709551615}',
  ])
})

test.each([
  ['{"a":1234567890123456789,"b":0.5}', 'a + b', '1234567890123456789.5'],
  ['{"a":1234567890123456789,"b":0.5}', 'GREATEST(a, b) = a', 'true'],
  ['{"a":5989973998553044168,"b":96.5}', 'a % b', '50.0'],
  ['{"a":0.1}', 'a = 0.10000000000000000001', 'false'],
  ['{"a":1e20}', 'a = 100000000000000000001', 'false'],
  ['{"a":0.1}', 'a = 0.10', 'true'],
  ['{"a":"0.12345678901234567890123"}', 'a * 1 + 0', '"0.12345678901234567890123"'],
  ['{"a":"0.12345678901234567890123"}', 'ROUND(a, 12)', '"0.123456789012"'],
  ['{"a":"0.0000001","b":1}', 'a * b', '"0.0000001"'],
])('in %s, %s keeps every digit', (line, expression, result) => {
  expect(rowsOf(line, '--select', `${expression} AS x`)).toEqual([`{"x":${result}}`])
})
