// A record's schema in its line, in conditions and on its page; and what some producers add to their records.
import { createTable } from '@rowtail/table'
import { recordOf } from '@rowtail/test-support'
import { startTestRegistry } from '@rowtail/testing'
import { expect, onTestFinished, test } from 'vitest'
import { RecordPage } from '../src/screen/record/record-page.js'
import { SchemaSubjects } from '../src/screen/record/schema-subjects.js'
import { captureOf } from './capture-of.js'
import { rowtail } from './run.js'

const event = (name) => ({
  type: 'record',
  name,
  namespace: 'port',
  fields: [{ name: 'berth', type: 'int' }],
})
const schemaLine = (id, schema) => ({ rowtail: 'schema', id, schema: JSON.stringify(schema) })
const framed = (id, ...datum) => ({
  valueBase64: Buffer.of(0, 0, 0, 0, id, ...datum).toString('base64'),
})
const tail = (lines, ...flags) =>
  rowtail(['tail', '--file', '-', ...flags], { input: captureOf(lines) })
const EVENTS = [
  schemaLine(1, event('Arrived')),
  schemaLine(2, event('Departed')),
  framed(1, 2),
  framed(2, 4),
  framed(1, 6),
]

test('a line names its schema, and conditions and counts can use it', () => {
  expect(tail(EVENTS).lines.map(({ schema }) => schema)).toEqual([
    { id: 1, name: 'port.Arrived' },
    { id: 2, name: 'port.Departed' },
    { id: 1, name: 'port.Arrived' },
  ])
  for (const more of [[], ['--columns', 'berth INT']])
    for (const condition of ['schema.id = 2', "schema.name LIKE '%Departed'"])
      expect(tail(EVENTS, '--where', condition, ...more).lines).toMatchObject([
        { row: { berth: 2 }, schema: { id: 2 } },
      ])
  expect(tail(EVENTS, '--count-by', 'schema.name').stdout).toMatch(/port\.Arrived\W+(?:count\W+)?2/)
  expect(tail(EVENTS, '--where', 'schema.nmae = 1').stderr).toContain("Did you mean 'schema.name'?")
})

test("under a union of record types, the name is the record's own", () => {
  const lines = [
    schemaLine(1, [event('Arrived'), event('Departed')]),
    framed(1, 2, 4),
    framed(1, 0, 4),
  ]
  expect(tail(lines).lines.map(({ schema }) => schema.name)).toEqual([
    'port.Departed',
    'port.Arrived',
  ])
})

test("the record's page has the id, the name, the subject and the text", async () => {
  const registry = await startTestRegistry()
  onTestFinished(() => registry.close())
  registry.register('ships-value', event('Arrived'))
  const table = createTable({
    options: { format: 'avro-confluent', 'avro-confluent.url': registry.url },
  })
  const record = recordOf(Uint8Array.of(0, 0, 0, 0, 1, 2))
  await table.prepare([record])
  const line = { decoded: table.inspect(record), kind: '+I', row: { berth: 1 } }
  let page
  await new Promise((resolve) => {
    page = new RecordPage(line, new SchemaSubjects(resolve))
  })
  page.show(line)
  page.search('"berth","type"')
  page.press('nextMatch', 40)
  const shown = page.pane
    .draw(100, 40)
    .map((spans) => spans.map(({ text }) => text).join(''))
    .join('\n')
  expect(shown).toMatch(/Schema\s+id +1\s+name +port\.Arrived\s+subject +ships-value, version 1/)
  expect(shown).toContain('{"name":"berth","type":"int"}')
})

test("Spring's numbers stand beside their bytes, and digits stay text", () => {
  const headers = [
    { key: 'kafka_dlt-original-partition', valueBase64: 'AAAAAw==' },
    { key: 'kafka_dlt-original-offset', value: '12345678' },
  ]
  const [line] = tail([{ value: '{}', headers }]).lines
  expect(line.headers.map(({ number }) => number)).toEqual([3, undefined])
})

test("Cassandra's changes fold, and a deleted range is told of and is no row", () => {
  const cell = (value) => ({ value, deletion_ts: null, set: true })
  const change = (op, id, name, metres) => ({
    key: `{"id":${id}}`,
    value: JSON.stringify({
      op,
      source: { connector: 'cassandra', keyspace: 'k', table: 'boats' },
      after: { id: cell(id), name, metres },
    }),
  })
  const { lines, stderr } = tail(
    [
      change('i', 1, cell('Tern'), cell(9)),
      change('i', 2, cell('Auk'), cell(5)),
      change('u', 1, null, cell(null)),
      change('i', 1, null, null),
      change('d', 2, null, null),
      { ...change('d', 1, null, null), key: '{"id":1,"name":null}' },
      change('r', 3, null, null),
    ],
    '--state',
  )
  expect(lines.map(({ row }) => row)).toEqual([
    { id: cell(1), name: cell('Tern'), metres: cell(null) },
  ])
  expect(stderr).toContain('a range of rows was deleted')
  expect(stderr).toContain('only a part of the key')
})

test("Debezium's URL-safe base64 fits a BYTES column, and a ROW takes a name in brackets", () => {
  const value = '{"before":null,"after":{"b":"-_8=","r":{"x":5}},"op":"c"}'
  for (const columns of [['--columns', 'b BYTES, r ROW<x INT>'], []]) {
    const { lines, stderr } = tail(
      [{ value }],
      '--format',
      'debezium-json',
      ...columns,
      '--where',
      "r['x'] = 5",
    )
    expect(lines, stderr).toMatchObject([{ row: { b: columns.length > 0 ? '+/8=' : '-_8=' } }])
  }
})
