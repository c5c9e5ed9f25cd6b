// A plugin that says what it is like is treated as a built-in format is.
import { writeFileSync } from 'node:fs'
import { defineFormat, encodeUtf8, readUtf8 } from '@rowtail/core'
import { CaptureWriter } from '@rowtail/files'
import { CurrentState } from '@rowtail/inspect'
import { json, jsonFormat } from '@rowtail/json'
import { readRows } from '@rowtail/reader'
import { connectRegistry, defineRegistryFormat } from '@rowtail/registry'
import { createTable } from '@rowtail/table'
import { buildRecord, buildRecords, startTestRegistry } from '@rowtail/testing'
import { expect, onTestFinished, test } from 'vitest'
import { scratchFile } from './run.js'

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

test('a plugin that is spread from json takes none of its fast paths', async () => {
  const plugin = {
    ...jsonFormat,
    name: 'doubled',
    create() {
      const inner = json()
      const decodeMessage = (bytes) => {
        const message = inner.decodeMessage(bytes)
        const changes = message.changes.map(({ kind, row }) => ({
          kind,
          row: { s: row.s + row.s },
        }))
        return { ...message, changes }
      }
      return { ...inner, format: 'doubled', decodeMessage }
    },
  }
  const records = buildRecords(Array(300).fill({ s: 'ab' }))
  expect(await read(records, { plugin, format: 'doubled', where: "s = 'abab'" })).toHaveLength(300)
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
