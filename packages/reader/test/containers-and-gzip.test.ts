import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { gzipSync } from 'node:zlib'
import { readRows } from '@rowtail/reader'
import { propertyRuns } from '@rowtail/test-support'
import avsc from 'avsc'
import fc from 'fast-check'
import { afterAll, expect, test } from 'vitest'

const folder = mkdtempSync(join(tmpdir(), 'rowtail-test-'))
afterAll(() => rmSync(folder, { recursive: true }))

/** The ids that a file gives, and whether anything failed. */
async function read(bytes) {
  const file = join(folder, 'in')
  writeFileSync(file, bytes)
  const found = { ids: [], failures: [] }
  try {
    for await (const { changes, failure } of readRows({ file })) {
      found.ids.push(...changes.map(({ row }) => row.id))
      if (failure) found.failures.push(failure.error.code)
    }
  } catch (error) {
    found.failures.push(error.code)
  }
  return found
}

const upTo = (count) => Array.from({ length: count }, (_, id) => id)

function container(count, options, note = 'a note') {
  const fields = [
    { name: 'id', type: 'int' },
    { name: 'note', type: 'string' },
  ]
  const encoder = new avsc.streams.BlockEncoder({ type: 'record', name: 'R', fields }, options)
  return buffer(Readable.from(upTo(count).map((id) => ({ id, note }))).pipe(encoder))
}

test("a container of avsc's gives its rows, however they are cut into blocks", async () => {
  const shapes = fc.tuple(
    fc.integer({ min: 1, max: 400 }),
    fc.constantFrom(16, 100, 5000),
    fc.constantFrom('null', 'deflate'),
  )
  await fc.assert(
    fc.asyncProperty(shapes, async ([count, blockSize, codec]) => {
      expect(await read(await container(count, { blockSize, codec }))).toEqual({
        ids: upTo(count),
        failures: [],
      })
    }),
    { seed: 1, numRuns: propertyRuns(40) },
  )
})

test('a container whose rows are more than a message may hold is read', async () => {
  const bytes = await container(70, { codec: 'deflate' }, 'x'.repeat(2 ** 20))
  expect(await read(bytes)).toEqual({ ids: upTo(70), failures: [] })
})

test('a block with a wrong length fails alone, and so does one that is cut off', async () => {
  const bytes = await container(90, { blockSize: 100 })
  const marker = bytes.subarray(-16)
  const secondBlock = bytes.indexOf(marker, bytes.indexOf(marker) + 1) + 16
  const rowsPerBlock = bytes[secondBlock] / 2
  const others = upTo(90).filter((id) => Math.floor(id / rowsPerBlock) !== 1)
  const damaged = Buffer.from(bytes).fill(2, secondBlock + 1, secondBlock + 2)
  expect(await read(damaged)).toEqual({ ids: others, failures: ['MALFORMED_MESSAGE'] })
  expect(await read(bytes.subarray(0, secondBlock + 9))).toEqual({
    ids: upTo(rowsPerBlock),
    failures: ['MALFORMED_MESSAGE'],
  })
})

const member = (text) => gzipSync(text)
const paddings = fc.array(fc.constantFrom(0, 1, 9, 2 ** 18 - 29, 600_000), {
  minLength: 1,
  maxLength: 4,
})

test('every member of a gzip file is read, whatever zeros stand between them', async () => {
  await fc.assert(
    fc.asyncProperty(paddings, async (lengths) => {
      const parts = lengths.flatMap((length, id) => [
        member(`{"id":${id}}\n`),
        Buffer.alloc(length),
      ])
      expect(await read(Buffer.concat(parts))).toEqual({ ids: upTo(lengths.length), failures: [] })
      const { failures } = await read(Buffer.concat([...parts, Buffer.from('{"id":9}\n')]))
      expect(failures).toEqual(['MALFORMED_MESSAGE'])
    }),
    { seed: 1, numRuns: propertyRuns(40) },
  )
})

test('the same holds for a value', async () => {
  const capture = (...parts) => {
    const valueBase64 = Buffer.concat(parts).toString('base64')
    const record = { topic: 't', partition: 0, offset: 0, timestamp: 0, valueBase64 }
    return `{"rowtail":"capture","version":1}\n${JSON.stringify(record)}\n`
  }
  const zeros = Buffer.alloc(3)
  expect(await read(capture(member('{"id":'), zeros, member('7}'), zeros))).toEqual({
    ids: [7],
    failures: [],
  })
  expect((await read(capture(member('{"id":7}'), zeros, Buffer.from('more')))).failures).toEqual([
    'MALFORMED_MESSAGE',
  ])
})
