// A plugin that says what it is like is treated as a built-in format is.
import { writeFileSync } from 'node:fs'
import { defineFormat, encodeUtf8, readUtf8 } from '@rowtail/core'
import { debeziumJson } from '@rowtail/debezium-json'
import { CaptureWriter } from '@rowtail/files'
import { CurrentState } from '@rowtail/inspect'
import { defineEnvelopeFormat, json, jsonFormat } from '@rowtail/json'
import { readRows } from '@rowtail/reader'
import { connectRegistry, defineRegistryFormat } from '@rowtail/registry'
import { createTable } from '@rowtail/table'
import { buildRecord, buildRecords, startTestRegistry } from '@rowtail/testing'
import { expect, onTestFinished, test } from 'vitest'
import { scratchFile, startRowtail } from './run.js'

async function read(records, options) {
  const writer = new CaptureWriter()
  await writer.add(records)
  const file = scratchFile('in.capture')
  writeFileSync(file, writer.take())
  const results = []
  for await (const result of readRows({ file, ...options })) results.push(result)
  return results
}
const rowsOf = (results) => results.flatMap(({ changes }) => changes.map(({ row }) => row))

const LONG = '12345678901234567.89'
const decode = (bytes) => [{ row: { text: new TextDecoder().decode(bytes) } }]

test.each(['pairs', 'draw', 'pairs-json', 'pairs-confluent'])(
  'the name %s decides nothing',
  async (name) => {
    const records = buildRecords([Buffer.from('caf\xe9', 'latin1'), 'null'], { key: 'k' })
    const readAs = (traits) =>
      read(records, { plugin: { name, decode, ...traits }, format: name, encoding: 'latin1' })

    const undeclared = await readAs({})
    expect(rowsOf(undeclared)).toEqual([{ text: 'caf\ufffd' }, { text: 'null' }])
    expect(undeclared[0].notices[0].message).toContain("syntax: 'text'")
    expect(rowsOf(await readAs({ syntax: 'text' }))).toEqual([{ text: 'café' }, { text: 'null' }])
    const asJson = await readAs({ syntax: 'json' })
    expect(asJson.map(({ event }) => event?.type)).toEqual([undefined, 'tombstone'])
  },
)

test('a plugin is detected by its own marks, even in JSON, and leaves other topics alone', async () => {
  const detect = (sample) => sample.every(({ value }) => value?.pairs !== undefined)
  const plugin = { name: 'pairs', syntax: 'json', detect, decode }
  expect(rowsOf(await read(buildRecords([{ pairs: 1 }]), { plugin }))).toEqual([
    { text: '{"pairs":1}' },
  ])
  expect(rowsOf(await read(buildRecords([{ other: 1 }]), { plugin }))).toEqual([{ other: 1 }])
})

test('a plugin with a registry is detected by the type of its schemas, and writes', async () => {
  const registry = await startTestRegistry()
  onTestFinished(() => registry.close())
  const definition = {
    name: 'piped',
    schemaType: 'NAMES',
    decode(bytes, { schema }) {
      const values = readUtf8(bytes).split('|')
      return [
        {
          row: Object.fromEntries(JSON.parse(schema.schema).map((name, at) => [name, values[at]])),
        },
      ]
    },
    encode: ({ row }, { schema }) =>
      encodeUtf8(
        JSON.parse(schema.schema)
          .map((name) => row[name])
          .join('|'),
      ),
  }
  const options = {
    format: 'piped',
    topic: 'test',
    'piped.url': registry.url,
    'piped.schema': '["id","city"]',
  }
  const table = createTable({ options }, { formats: [defineRegistryFormat(definition)] })
  await table.prepareEncode()
  const { value } = table.encode({ row: { city: 'Leeds', id: 7 } })
  expect(await connectRegistry({ url: registry.url }).schemas(value[4])).toMatchObject({
    schema: '["id","city"]',
  })

  const given = { plugin: definition, registry: registry.url }
  expect(rowsOf(await read(buildRecords([value]), given))).toEqual([{ id: '7', city: 'Leeds' }])
  const typed = await read(buildRecords([value]), { ...given, format: 'piped', columns: 'id INT' })
  expect(rowsOf(typed)).toEqual([{ id: 7 }])
})

test.each([
  ['spreads', (codec, own) => ({ ...codec, ...own })],
  ['changes', Object.assign],
])(
  'a plugin that %s a json codec has no fast path, and meets no exact number',
  async (_, combine) => {
    const plugin = {
      ...jsonFormat,
      name: 'kinds',
      create(options) {
        const codec = json(options)
        const { decodeMessage: inner } = codec
        const decodeMessage = (bytes) => {
          const message = inner(bytes)
          const changes = message.changes.map(({ kind, row }) => ({
            kind,
            row: { n: typeof row.n },
          }))
          return { ...message, changes }
        }
        return combine(codec, { format: 'kinds', decodeMessage })
      },
    }
    const records = buildRecords(Array(300).fill(`{"n":${LONG}}`))
    expect(await read(records, { plugin, format: 'kinds', where: "n = 'string'" })).toHaveLength(
      300,
    )
  },
)

test("an envelope format's own code sees a decimal string, and its rows keep the number", async () => {
  const seen = []
  const plugin = defineEnvelopeFormat({
    name: 'wrapped',
    members: { row: 'row' },
    read({ row }) {
      seen.push(row.n)
      return [{ kind: '+I', row: { ...row, hidden: '***' } }]
    },
    metadata: { types: {}, members: 'id INT', read: () => ({}) },
    frames: () => ({}),
  })
  const records = buildRecords([`{"row":{"n":${LONG},"hidden":${LONG}}}`])
  // As text, the number would come before '9'.
  const results = await read(records, { plugin, format: 'wrapped', where: "n > '9'" })
  expect(seen).toStrictEqual([LONG])
  expect(rowsOf(results)).toStrictEqual([{ n: LONG, hidden: '***' }])
})

test('a plugin that does not say what it is made of still reads indented JSON', async () => {
  const file = scratchFile('in.json', '[\n  {\n    "a": 1\n  },\n  {\n    "a": 2\n  }\n]\n')
  const plugin = { name: 'mine', decode: (bytes) => [{ row: JSON.parse(readUtf8(bytes)) }] }
  const rows = []
  for await (const { changes } of readRows({ file, plugin, format: 'mine' }))
    rows.push(changes[0].row)
  expect(rows).toEqual([{ a: 1 }, { a: 2 }])
})

test('an origin that throws fails one record', async () => {
  const source = `export default {
    name: 'edits', changelog: true,
    decode: (bytes) => [{ row: JSON.parse(bytes) }],
    origin: (bytes) => ({ table: [JSON.parse(bytes).table.trim()] }),
  }`
  const flags = ['--plugin', scratchFile('edits.mjs', source), '--format', 'edits', '--state']
  const file = scratchFile('in.jsonl', '{"id":1}\n{"id":2,"table":"t"}\n')
  const { status, lines, stderr } = await startRowtail(['tail', '--file', file, ...flags]).done
  expect(stderr).toContain('line 1: the edits format threw TypeError')
  expect([status, lines.map(({ row }) => row.id)]).toEqual([1, [2]])
})

function fold(format, messages) {
  const table = createTable({ options: { format: format.name } }, { formats: [format] })
  const state = new CurrentState()
  for (const [partition, value] of messages)
    state.apply(table.inspect(buildRecord({ partition, value })))
  return rowsOf(state.rows())
}

test("the state follows a plugin's origin: its tables, its key, its order and its partial rows", () => {
  const parse = (bytes) => JSON.parse(readUtf8(bytes))
  const format = defineFormat({
    name: 'edits',
    changelog: true,
    decode: (bytes) => [parse(bytes)],
    origin(bytes) {
      const { table, at } = parse(bytes)
      return { table: [table], keyColumns: ['id'], position: BigInt(at), omits: 'unchanged' }
    },
  })
  expect(
    fold(format, [
      [0, { table: 'a', at: 1, kind: '+I', row: { id: 1, name: 'Tern', size: 1 } }],
      [0, { table: 'b', at: 2, kind: '+I', row: { id: 1, __deleted: true } }],
      [0, { table: 'a', at: 4, kind: '+U', row: { id: 1, size: 3 } }],
      [1, { table: 'a', at: 3, kind: '+U', row: { id: 1, size: 2 } }],
    ]),
  ).toEqual([
    { id: 1, name: 'Tern', size: 3 },
    { id: 1, __deleted: true },
  ])
})

test("a plugin with no origin is folded by the metadata keys of Flink's formats", () => {
  const decodeMessage = (bytes) => {
    const { kind, row, table } = JSON.parse(readUtf8(bytes))
    return { changes: [{ kind, row }], metadata: { table, 'pk-names': ['id'] } }
  }
  const format = {
    name: 'older',
    changelog: true,
    options: {},
    metadata: {},
    create: () => ({ format: 'older', decodeMessage }),
  }
  expect(
    fold(format, [
      [0, { table: 'a', kind: '+I', row: { id: 1, size: 1 } }],
      [0, { table: 'b', kind: '+I', row: { id: 1, size: 1 } }],
      [0, { table: 'a', kind: '+U', row: { id: 1, size: 2 } }],
    ]),
  ).toEqual([
    { id: 1, size: 2 },
    { id: 1, size: 1 },
  ])
})

test("a plugin that wraps Debezium's codec keeps its order, with no origin of its own", () => {
  const { decodeMessage: inner } = debeziumJson()
  const decodeMessage = (bytes) => {
    const { changes, metadata } = inner(bytes)
    return { changes, metadata }
  }
  const create = () => ({ format: 'wrapper', decodeMessage })
  const table = createTable(
    { options: { format: 'wrapper' } },
    { formats: [{ name: 'wrapper', changelog: true, options: {}, metadata: {}, create }] },
  )
  const state = new CurrentState()
  for (const [partition, lsn] of [20, 10].entries()) {
    const value = { after: { id: 1, lsn }, source: { table: 't', lsn }, op: 'u' }
    state.apply(table.inspect(buildRecord({ partition, key: { id: 1 }, value })))
  }
  expect(rowsOf(state.rows())).toEqual([{ id: 1, lsn: 20 }])
})
