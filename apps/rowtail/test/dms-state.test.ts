// Random histories of a table, as AWS DMS would write them under each of its settings, beside a plain model.
import { CaptureWriter } from '@rowtail/files'
import { propertyRuns } from '@rowtail/test-support'
import { describe, expect, test } from 'vitest'
import { COLUMNS, spell, topicsOf } from './histories.js'
import { rowtail } from './run.js'

const seed = Number(process.env.ROWTAIL_SEED ?? 1)
const count = Number(process.env.ROWTAIL_HISTORIES ?? propertyRuns(40))

/** By default DMS leaves out the columns that are NULL. */
const withoutNulls = (row) =>
  Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null))

function producer({ keyType, imageOf }) {
  let clock = 0
  const message = (recordType, operation, members) => {
    clock++
    const metadata = {
      timestamp: `2024-03-01T12:30:00.${`${clock}`.padStart(6, '0')}Z`,
      'record-type': recordType,
      operation,
      'partition-key-type': keyType,
      'schema-name': 'shop',
      'table-name': 'items',
    }
    const exact = (_, item) => (typeof item === 'bigint' ? Number(item) : item)
    return Buffer.from(JSON.stringify({ ...members, metadata }, exact))
  }
  const definition = { control: { 'table-def': { columns: {}, 'primary-key': ['id'] } } }
  const defined = new WeakSet()
  return {
    keyedOnly: true,
    records({ before, after }, shape) {
      const { id } = after ?? before
      const isByRow = keyType === 'primary-key'
      // A definition may stand in any partition, and rows that have their own keys can do without it.
      const place = shape.seed % 4
      const first =
        (isByRow && place === 3) || defined.has(shape)
          ? []
          : [{ id: BigInt(place), value: message('control', 'create-table', definition) }]
      defined.add(shape)
      const operation = !before ? 'insert' : after ? 'update' : 'delete'
      const value = message('data', operation, {
        data: withoutNulls(after ?? (shape.sparse ? { id } : before)),
        ...(operation === 'update' && { old: imageOf(before, after) }),
      })
      const key = Buffer.from(isByRow ? `${id}` : 'shop.items')
      return [...first, { id: isByRow ? id : 0n, key, value }]
    },
  }
}

const IMAGES = {
  'the whole old row': withoutNulls,
  'the old key': ({ id }) => ({ id }),
  'the old key where it changed': (before, after) =>
    before.id === after.id ? {} : { id: before.id },
}
const SETTINGS = ['primary-key', 'schema-table'].flatMap((keyType) =>
  Object.keys(IMAGES).map((image) => [keyType, image]),
)

test.each(SETTINGS)('--state equals the table, keyed by %s and with %s', async (keyType, image) => {
  const topics = topicsOf(producer({ keyType, imageOf: IMAGES[image] }), 't', { seed, count })
  const writer = new CaptureWriter()
  await writer.add(topics.flatMap(({ records }) => records))
  const input = writer.take()
  for (const flags of [[], ['--columns', COLUMNS]]) {
    const args = ['tail', '--state', '--file', '-', ...flags]
    const { status, lines, stderr } = rowtail(args, { input })
    expect(status, stderr).toBe(0)
    for (const { topic, rows, shape } of topics) {
      const folded = lines.filter((line) => line.topic === topic).map(({ row }) => spell(row))
      expect(folded.sort(), `${topic} in ${shape.partitions} partitions`).toEqual(
        rows.map(spell).sort(),
      )
    }
  }
})

describe('a table that is made again with another key', () => {
  const message = (second, recordType, operation, members) => ({
    ...members,
    metadata: {
      timestamp: `2024-03-01T12:30:0${second}.000000Z`,
      'record-type': recordType,
      operation,
      'partition-key-type': 'schema-table',
      'table-name': 'items',
    },
  })
  const create = (second, key) =>
    message(second, 'control', 'create-table', { control: { 'table-def': { 'primary-key': key } } })
  const [oldDefinition, newDefinition] = [create(0, ['id', 'z']), create(1, ['id'])]
  const changes = [
    message(2, 'data', 'insert', { data: { id: 1, z: 'x' } }),
    message(3, 'data', 'update', { data: { id: 1, z: 'y' } }),
  ]

  function fold(...partitions) {
    const lines = partitions.flatMap((values, partition) =>
      values.map((value, offset) => ({
        topic: 't',
        partition,
        offset,
        timestamp: 0,
        value: JSON.stringify(value),
      })),
    )
    const input = [{ rowtail: 'capture', version: 1 }, ...lines]
      .map((line) => `${JSON.stringify(line)}\n`)
      .join('')
    return rowtail(['tail', '--state', '--file', '-', '--output', 'row'], { input })
  }

  test('goes by the newer key, also when the older is read last', () => {
    const { lines, stderr } = fold([newDefinition], [oldDefinition], changes)
    expect(lines).toEqual([{ id: 1, z: 'y' }])
    expect(stderr).not.toContain('another primary key')
  })

  test('is doubted when the newer key is read after its rows', () => {
    expect(fold([oldDefinition], changes, [newDefinition]).stderr).toContain('another primary key')
  })
})

test('with no key, a before-image that fits several rows is told of', () => {
  const metadata = {
    'record-type': 'data',
    'partition-key-type': 'schema-table',
    'schema-name': 's',
    'table-name': 'a',
  }
  const input = [
    { data: { id: 1, v: 'x' }, metadata: { ...metadata, operation: 'insert' } },
    { data: { id: 2, v: 'x' }, metadata: { ...metadata, operation: 'insert' } },
    {
      data: { id: 2, v: 'y' },
      'before-image': { v: 'x' },
      metadata: { ...metadata, operation: 'update' },
    },
  ].map((message) => JSON.stringify(message))
  const { stderr } = rowtail(['tail', '--state', '--file', '-'], { input: input.join('\n') })
  expect(stderr).toContain('fit several different rows')
})
