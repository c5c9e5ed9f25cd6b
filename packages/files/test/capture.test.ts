import { CaptureWriter } from '@rowtail/files'
import { recordOf } from '@rowtail/test-support'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readFile } from './read-file.js'

async function captureOf(records, schemas) {
  const writer = new CaptureWriter(schemas)
  await writer.add(records)
  return { writer, text: Buffer.from(writer.take()).toString() }
}

const hex = (bytes) => bytes && Buffer.from(bytes).toString('hex')
const comparable = ({ key, value, headers, ...place }) => ({
  ...place,
  key: hex(key),
  value: hex(value),
  headers: headers.map((header) => [header.key, hex(header.value)]),
})

test('a capture gives back every byte of any records', async () => {
  const utf8 = fc.string({ unit: 'binary' }).map((text) => Buffer.from(text))
  const bytes = fc.option(fc.oneof(fc.uint8Array(), utf8))
  const record = fc.record({
    topic: fc.constantFrom('a', 'b.c'),
    partition: fc.nat(),
    offset: fc.bigInt({ min: 0n, max: 2n ** 63n - 1n }),
    timestamp: fc.integer({ min: -1, max: 2 ** 42 }),
    timestampType: fc.constantFrom('CreateTime', 'LogAppendTime'),
    leaderEpoch: fc.option(fc.nat()),
    key: bytes,
    value: bytes,
    headers: fc.array(fc.record({ key: fc.string(), value: bytes }), { maxLength: 3 }),
  })
  await fc.assert(
    fc.asyncProperty(fc.array(record), fc.integer({ min: 20, max: 300 }), async (written, size) => {
      const { text } = await captureOf(written)
      const { file, records, events } = await readFile(text, {}, size)
      expect(file.kind).toBe('capture')
      expect(records.map(comparable)).toEqual(written.map(comparable))
      expect(events).toEqual([])
    }),
    { seed: 1, numRuns: 60 },
  )
})

const FRAMED = recordOf(Buffer.of(0, 0, 0, 0, 7, 2))

test('a schema is stored once, and is there when the capture is read', async () => {
  const schema = { type: 'AVRO', schema: '"long"', references: [] }
  const lookUp = async (id) => (id === 7 ? schema : undefined)
  const { writer, text } = await captureOf([FRAMED, FRAMED], lookUp)
  expect(writer.lacksSchemas).toBe(false)
  expect(text.match(/"rowtail":"schema"/g)).toHaveLength(1)
  const { file } = await readFile(text)
  expect(await file.schemas(7)).toEqual(schema)
  expect(await file.schemas(8)).toBeUndefined()
})

test('a framed record whose schema nobody has is noted', async () => {
  expect((await captureOf([FRAMED])).writer.lacksSchemas).toBe(true)
})

test('each take gives only what was added since the last', async () => {
  const { writer, text } = await captureOf([recordOf('one')])
  await writer.add([recordOf('two')])
  expect((await readFile(text + Buffer.from(writer.take()))).texts).toEqual(['one', 'two'])
})

test.each([
  ['is cut off', (text) => text.slice(0, -5), ['one', 'two'], 'cut off in line 4'],
  ['has a damaged line', (text) => text.replace('"two"}', '"two'), ['one', 'three'], 'line 3'],
])('a capture that %s gives the rest, and says so', async (_, damage, kept, words) => {
  const { text } = await captureOf(['one', 'two', 'three'].map((value) => recordOf(value)))
  const { texts, events } = await readFile(damage(text))
  expect(texts).toEqual(kept)
  expect(events).toEqual([{ type: 'corrupt', message: expect.stringContaining(words) }])
})

test('a capture of an unknown version is refused', async () => {
  await expect(readFile('{"rowtail":"capture","version":99}\n')).rejects.toMatchObject({
    code: 'INVALID_OPTION',
    hint: expect.stringContaining('newer Rowtail'),
  })
})
