import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { stringify } from '@rowtail/json'
import { formats } from '@rowtail/table'
import { seededRows, startTestRegistry } from '@rowtail/testing'
import { ROOT } from '../workspaces.js'
import { mutateBytes, mutateMessage, mutateText } from './mutate.js'
import { fixture, scenarioFiles, seedText, valuesIn, vendorBytes } from './seeds.js'

const FLAT = `flag BOOLEAN, whole INT, big BIGINT, single FLOAT, wide DOUBLE, money DECIMAL(10,2),
  note STRING, data BYTES, born DATE, opens TIME(3), seen TIMESTAMP(3)`
const NESTED = `${FLAT}, list ARRAY<BIGINT>, tags MAP<STRING, DOUBLE>, place ROW<city STRING, geo ROW<lat DOUBLE>>`

const formatNamed = (name) => formats.find((format) => format.name === name)

/** Each pair is columns and options. A format takes those that it can. */
const TABLES = [
  [NESTED, {}],
  [FLAT, {}],
  ['only STRING', {}],
  [FLAT, { ignoreParseErrors: true }],
  [NESTED, { schemaInclude: true }],
  [NESTED, { encoding: 'json' }],
  ['id BIGINT, note STRING', { schema: seedText('order.proto'), messageClassName: 'Order' }],
]

/** Messages as real producers wrote them, which every codec gets too. */
function realMessages() {
  const folder = join(ROOT, 'apps/rowtail/test/fixtures/debezium')
  const captures = readdirSync(folder).filter((name) => name.endsWith('.capture'))
  return [
    ...captures.flatMap((name) => valuesIn(fixture(`debezium/${name}`)).slice(0, 4)),
    ...scenarioFiles(/\.capture$/).flatMap(valuesIn),
    ...scenarioFiles(/\.jsonl?$/).map((bytes) => Buffer.from(bytes.toString().split('\n')[0])),
    ...vendorBytes(),
  ]
}

async function attempt(work) {
  try {
    return await work()
  } catch (error) {
    if (error.name !== 'RowtailError') throw error
    return undefined
  }
}

function decodeWholly(codec, bytes, record) {
  const { changes, metadata, origin } = codec.decodeMessage(bytes, record)
  return [stringify(changes), metadata, origin]
}

/** A format's codecs for one table, with and without its columns, and the messages that they read. */
async function subjectsOf(format, [columns, own], url, real) {
  const options = {
    ...own,
    ...('url' in format.options && { url, subject: `${format.name}-${columns.length}` }),
    onNotice() {},
  }
  const typed = await attempt(() => format.create({ ...options, columns }))
  const untyped = await attempt(() => format.create(options))
  const written = await attempt(async () => {
    await typed?.prepareEncode?.()
    const rows = typed ? seededRows(columns, { count: 20 }) : []
    return rows.flatMap((row) => typed.encode({ row }) ?? [])
  })
  const subjects = []
  for (const codec of [typed, untyped].filter(Boolean)) {
    for (const bytes of written?.slice(0, 1) ?? []) await codec.prepare?.(bytes)
    const read = []
    for (const bytes of real) {
      if (await attempt(() => codec.decodeMessage(bytes))) read.push(bytes)
    }
    for (const messages of [written ?? [], read]) {
      if (messages.length > 0) subjects.push({ codec, messages })
    }
  }
  return subjects
}

/** Damaged messages for each format that `wanted` accepts. */
export async function codecs(wanted) {
  const registry = await startTestRegistry()
  const real = realMessages()
  const subjects = []
  for (const format of formats.filter(wanted)) {
    const own = []
    for (const table of TABLES) own.push(...(await subjectsOf(format, table, registry.url, real)))
    // A format with no sound message among the seeds still gets the others'.
    const codec = own.length === 0 && format.create({})
    subjects.push(codec ? [{ codec, messages: real }] : own)
  }
  await registry.close()
  return {
    make(random) {
      const { codec, messages } = random.pick(random.pick(subjects))
      const bytes = mutateMessage(random, random.pick(messages), messages)
      // The key of a commit in __consumer_offsets, which says what its value holds.
      const key = Buffer.from([0, random.below(4), 0, 1, 0x67, 0, 1, 0x74, 0, 0, 0, 0])
      const record = {
        topic: 't',
        headers: [],
        part: 'value',
        key: random.oneIn(4) ? mutateBytes(random, key) : key,
      }
      return { format: codec.format, codec, bytes, record, text: bytes.toString('latin1', 0, 2000) }
    },
    run: ({ codec, bytes, record }) => decodeWholly(codec, bytes, record),
  }
}

const REGISTRY_FRAME = Buffer.of(0, 0, 0, 0, 1)
const ROW = { id: 7n, note: 'a', tags: ['x'], total: '1.50', next: { id: 8n } }

/** Damaged schemas. One that is taken must then read any bytes, and write a row or refuse it. */
export function schemas() {
  const avro = [seedText('order.avsc'), ...scenarioFiles(/\.avsc$/).map(String)]
  const proto = [seedText('order.proto'), ...scenarioFiles(/\.proto$/).map(String)]
  const kinds = [
    { format: 'avro', texts: avro },
    { format: 'protobuf', texts: proto },
    { format: 'json-confluent', texts: [seedText('order.schema.json')] },
  ]
  return {
    make(random) {
      const { format, texts } = random.pick(kinds)
      const text = random.oneIn(2) ? texts[0] : random.pick(texts)
      const noise = Buffer.from(
        Array.from({ length: random.below(80) }, () =>
          random.pick([0, 0, 2, 2, 8, 10, 18, random.below(256)]),
        ),
      )
      return { format, schema: mutateText(random, text, texts), noise }
    },
    async run({ format, schema, noise }) {
      if (format === 'json-confluent') {
        const codec = formatNamed(format).create({
          schemaSource: async () => ({ type: 'JSON', schema, references: [] }),
        })
        const bytes = Buffer.concat([REGISTRY_FRAME, Buffer.from(stringify(ROW))])
        await codec.prepare(bytes)
        return decodeWholly(codec, bytes)
      }
      const codec = formatNamed(format).create({ schema, onNotice() {} })
      await attempt(() => decodeWholly(codec, codec.encode({ row: ROW })))
      await attempt(() => codec.encode(codec.decode(noise)[0] ?? { row: {} }))
    },
  }
}
