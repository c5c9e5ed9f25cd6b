// Two ways to one answer agree. ROWTAIL_SEED and ROWTAIL_HISTORIES make a longer run of it.
import { sharedBroker } from '@rowtail/broker'
import { CaptureWriter } from '@rowtail/files'
import { formatCreateTable, inferTable } from '@rowtail/inspect'
import { connect } from '@rowtail/kafka'
import { detectValueFormat } from '@rowtail/reader'
import { connectRegistry } from '@rowtail/registry'
import { createTable, tableFromSql } from '@rowtail/table'
import { describeWith, propertyRuns } from '@rowtail/test-support'
import { buildRecords, startTestRegistry } from '@rowtail/testing'
import fc from 'fast-check'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { COLUMNS, producers, spell, topicsOf } from './histories.js'
import { rowtail, scratchFile } from './run.js'

const seed = Number(process.env.ROWTAIL_SEED ?? 1)
const count = Number(process.env.ROWTAIL_HISTORIES ?? propertyRuns(60))
const registry = await startTestRegistry()
const { schemas } = connectRegistry({ url: registry.url })
const all = Object.entries(await producers(registry.url))
afterAll(() => registry.close())

async function captureOf(records) {
  const writer = new CaptureWriter(schemas)
  await writer.add(records)
  return writer.take()
}

/** Reads records with no table, and with the one that is inferred from them. */
async function readBothWays(records) {
  const { format, options } = await detectValueFormat(records, schemas)
  const make = (columns, more) =>
    createTable({ columns, options: { format, ...options, ...more } }, { schemaSource: schemas })
  const inference = await inferTable(make(), records, make)
  const given = {
    connector: 'kafka',
    topic: 't',
    'properties.bootstrap.servers': 'x:1',
    format,
    ...options,
    ...inference.options,
  }
  const typed = tableFromSql(formatCreateTable('t', { ...inference, options: given }), {
    schemaSource: schemas,
  })
  const read = async (table) => (await table.prepare(records), records.flatMap(table.decode))
  return { plain: await read(make()), typed: await read(typed), losses: inference.losses }
}

describe.each(all)('%s', (name, producer) => {
  const topics = topicsOf(producer, 't', { seed, count })

  test.each([[[]], [['--columns', COLUMNS]], [['--columns', 'name STRING']]])(
    '--state %j equals the table',
    async (flags) => {
      const input = await captureOf(topics.flatMap(({ records }) => records))
      const { format } = await detectValueFormat(
        topics.flatMap(({ records }) => records),
        schemas,
      )
      const lenient =
        flags.length > 0 && format === 'debezium-json'
          ? ['-O', `${format}.accept-missing-before=true`]
          : []
      const fold = (input) =>
        rowtail(['tail', '--state', '--file', '-', ...flags, ...lenient], { input })
      const { status, lines, stderr } = fold(input)
      expect(status, stderr).toBe(0)
      const shown = flags[1] === 'name STRING' ? ({ name }) => JSON.stringify(name) : spell
      for (const { topic, rows, shape, records } of topics) {
        const folded = lines.filter((line) => line.topic === topic).map(({ row }) => shown(row))
        const [found, wanted] = [folded.sort(), rows.map(shown).sort()]
        // Across partitions, only a whole row with a key is sure to be followed. Any other miss is told.
        const unsure =
          shape.partitions > 1 && (!shape.keyed || (name === 'ogg-json' && shape.sparse))
        if (unsure && `${found}` !== `${wanted}`)
          expect(fold(await captureOf(records)).stderr, topic).toMatch(
            /matched no row|never held it|cannot be ordered/,
          )
        else expect(found, topic).toEqual(wanted)
      }
    },
  )

  test('the inferred table gives the same changes', async () => {
    for (const { records } of topics.slice(0, count / 3)) {
      const { plain, typed } = await readBothWays(records)
      const shown = (changes) => changes.map(({ kind, row }) => kind + spell(row))
      expect(shown(typed)).toEqual(shown(plain))
    }
  })
})

test('the inferred table gives the same rows of any JSON', async () => {
  const leaf = fc.oneof(
    fc.constantFrom(
      'null',
      'true',
      '"true"',
      '"007"',
      '"1.50"',
      '1.5',
      '1e400',
      '-0.0',
      '9007199254740993',
      '0.1234567890123456789',
      '""',
      '[]',
      '{}',
    ),
    fc.constantFrom(
      '"2024-03-01"',
      '"2024-03-01T12:30:00+08:00"',
      '"2024-03-01T12:30:00.5Z"',
      '"24:00:00"',
      '"12:30:00"',
      '"NaN"',
    ),
    fc.integer().map(String),
  )
  const object = (value) =>
    fc
      .dictionary(fc.constantFrom('a', 'b', 'a.b', '7', 'c`\n'), value, { minKeys: 1 })
      .map(
        (fields) =>
          `{${Object.entries(fields).map(([name, text]) => `${JSON.stringify(name)}:${text}`)}}`,
      )
  const value = fc.oneof(
    leaf,
    leaf,
    leaf,
    object(leaf),
    fc.array(leaf, { maxLength: 2 }).map((items) => `[${items}]`),
  )
  const shown = (item) => {
    if (item instanceof Map) return shown(Object.fromEntries(item))
    if (Array.isArray(item)) return item.map(shown)
    if (item instanceof Object)
      return Object.entries(item)
        .flatMap(([name, inner]) => (inner === null ? [] : [[name, shown(inner)]]))
        .sort()
    return typeof item === 'boolean' || item === null
      ? item
      : String(item)
          .replace(/(?<=\d)(?:(\.\d*[1-9])0*|\.0+)(Z?)$/, '$1$2')
          .replace(/^-0$/, '0')
  }
  await fc.assert(
    fc.asyncProperty(fc.array(object(value), { minLength: 1, maxLength: 3 }), async (messages) => {
      const { plain, typed, losses } = await readBothWays(buildRecords(messages))
      expect([losses, shown(typed)]).toEqual([[], shown(plain)])
    }),
    { seed, numRuns: count * 10 },
  )
})

describeWith(['java', 'mvn'], 'agreements on real Kafka', () => {
  let broker, cluster, live
  const topics = all.flatMap(([, producer], index) =>
    topicsOf(producer, `agreements-${index}`, { seed, count: 3 }),
  )
  const names = topics.map(({ topic }) => topic)
  const sorted = (stdout) => stdout.split('\n').sort()
  beforeAll(async () => {
    broker = await sharedBroker()
    cluster = await connect({ brokers: broker.brokers })
    await Promise.all(names.map((name) => cluster.createTopic(name, { partitions: 3 })))
    await cluster.write(topics.flatMap(({ records }) => records))
    live = ['-b', broker.brokers[0], '--until', 'end']
  })
  afterAll(() => cluster.close())

  // The registry runs in this process, so its topics are read from the schemas of a capture elsewhere.
  const plain = names.filter((name) => !name.startsWith('agreements-2'))
  /** A stop in the middle of partition 0. One past its end would wait for more records. */
  function offsetsWithin(topic) {
    const { records } = topics.find((one) => one.topic === topic)
    const count = records.filter(({ partition }) => partition === 0).length
    return `0:${Math.ceil(count / 2)},2:0`
  }
  const flagsFor = (topic) =>
    fc
      .tuple(
        fc.constantFrom(
          ['--from', 'earliest'],
          ['--last', '7'],
          ['--from', '1900000000009'],
          ['--from', '0:2,1:1'],
        ),
        fc.constantFrom([], [], ['-p', '0'], ['-p', '1,2']),
        fc.constantFrom([], [], ['--until', '1900000000015'], ['--until', offsetsWithin(topic)]),
        fc.constantFrom([], [], ['--where', 'id > 3'], ['--where', "kind = '-D' OR offset = 1"]),
        fc.constantFrom([], [], ['--state'], ['--format', 'raw'], ['--output', 'capture']),
      )
      .map((parts) => parts.flat())

  const question = fc
    .constantFrom(...plain)
    .chain((topic) => fc.tuple(fc.constant(topic), flagsFor(topic)))
  const stopAtOffsets = [plain[0], ['--from', 'earliest', '--until', offsetsWithin(plain[0])]]

  test('a capture gives what the broker gives', { timeout: 600_000 }, () => {
    fc.assert(
      fc.property(question, ([topic, chosen]) => {
        const capture = rowtail([
          'tail',
          topic,
          ...live,
          '--from',
          'earliest',
          '--output',
          'capture',
        ])
        const file = scratchFile('capture', capture.stdout)
        const offline = rowtail(['tail', '--file', file, ...chosen])
        const online = rowtail(['tail', topic, ...live, ...chosen])
        for (const { status, stderr } of [capture, offline, online]) expect(status, stderr).toBe(0)
        expect(sorted(offline.stdout)).toEqual(sorted(online.stdout))
      }),
      { seed, numRuns: Math.ceil(count / 4), endOnFailure: true, examples: [[stopAtOffsets]] },
    )
  })

  test.each([
    ['debezium-json', []],
    ['raw', ['--format', 'raw']],
  ])('tail, produce as %s and tail give the same rows, keys and headers', (format, reading) => {
    const binary = [[255, 0], [97], []].map((bytes) => ({
      kind: '+I',
      row: { value: Buffer.from(bytes).toString('base64') },
      base64: ['value'],
      keyBase64: '/g==',
      headers: [
        { key: 'h', valueBase64: '/w==' },
        { key: 'h', value: null },
      ],
    }))
    const tail = (...chosen) =>
      rowtail(['tail', ...chosen, ...live, '--from', 'earliest', ...reading])
    if (format === 'raw')
      rowtail(['produce', plain[0], '-b', broker.brokers[0], ...reading], {
        input: binary.map((line) => JSON.stringify(line)).join('\n'),
      })
    const first = tail(...plain.filter((name) => format === 'raw' || name !== plain[0]))
    const written = rowtail(
      ['produce', `agreements-copy-${format}`, '-b', broker.brokers[0], '--format', format],
      { input: first.stdout },
    )
    expect(written.status, written.stderr).toBe(0)
    // As in Flink, an update is written as a delete and an insert.
    const shown = ({ lines }) =>
      lines.map(({ kind, row, base64, key, keyBase64, headers }) =>
        JSON.stringify([
          kind[0],
          row,
          base64,
          typeof key === 'string' || !key ? key : JSON.stringify(key),
          keyBase64,
          headers,
        ]),
      )
    expect(first.lines.length).toBeGreaterThan(100)
    expect(shown(tail(`agreements-copy-${format}`))).toEqual(shown(first))
  })
})
