import { execFileSync } from 'node:child_process'
import { gzipSync } from 'node:zlib'
import { kafkaClasspath } from '@rowtail/broker'
import { describeWith, propertyRuns } from '@rowtail/test-support'
import fc from 'fast-check'
import { beforeAll, expect, test } from 'vitest'
import { decodeEntry } from '../src/wire/decode-batch.js'
import { inflate, prepareInflate } from '../src/wire/inflate.js'
import { splitLog } from '../src/wire/split-log.js'
import { wholeRecords } from '../src/wire/whole-records.js'
import { WireWriter } from '../src/wire/wire-writer.js'
import { range, text } from './helpers.js'

const decode = (log) =>
  splitLog({ log, aborted: [] }, true).flatMap(({ bytes, damage }) => {
    if (damage) throw new Error(damage)
    return decodeEntry(bytes, { topic: 't', partition: 0 }, true)
  })

beforeAll(() => prepareInflate([4]))

describeWith(['java', 'mvn'], "the Java client's record formats", () => {
  let logs
  beforeAll(async () => {
    const args = ['-cp', await kafkaClasspath(), `${import.meta.dirname}/Batches.java`]
    const lines = execFileSync('java', args, { encoding: 'utf8', maxBuffer: Infinity })
      .trim()
      .split('\n')
    logs = lines
      .map((line) => line.split(' '))
      .map(([magic, codec, data]) => ({ magic, codec, log: Buffer.from(data, 'base64') }))
  })

  test('formats 0, 1 and 2 decode in every compression', () => {
    expect(logs).toHaveLength(13)
    for (const { magic, codec, log } of logs) {
      const records = decode(log).map(({ offset, timestamp, key, value }) => [
        offset,
        timestamp,
        text(key),
        text(value),
      ])
      expect(records, `${magic} ${codec}`).toEqual(
        range(0, 3000).map((n) => [
          BigInt(100 + n),
          magic === '0' ? -1 : 5000 - n,
          `k${n}`,
          n === 1 ? null : `value ${n}`.repeat(9),
        ]),
      )
    }
  })

  test('a flipped bit is caught', () => {
    for (const { log } of logs) {
      const damaged = Buffer.from(log)
      damaged[damaged.length - 9] ^= 1
      expect(() => decode(damaged)).toThrow('CRC')
    }
  })

  test('an entry that was cut short is left for the next fetch', () => {
    for (const { magic, codec, log } of logs) {
      expect(decode(log.subarray(0, -1))).toHaveLength(magic !== '2' && codec === 'none' ? 2999 : 0)
    }
  })
})

test.each([
  ['gzip', 1, () => Buffer.concat(Array(257).fill(gzipSync(Buffer.alloc(1 << 20))))],
  ['snappy', 2, () => Buffer.from('ffffffff07', 'hex')],
  [
    'lz4',
    3,
    () =>
      Buffer.from(
        `04224d186040820000${'1100'}1f000100${'ff'.repeat(0x110000 - 5)}0000000000`,
        'hex',
      ),
  ],
  // Each block repeats one byte 128 Ki times.
  ['zstd', 4, () => Buffer.from(`28b52ffd0058${'02001000'.repeat(2048)}03001000`, 'hex')],
])('%s cannot inflate past the limit', (_, codec, make) => {
  expect(() => inflate(codec, make())).toThrow('256 MiB')
})

test('an LZ4 block may refer to the block before it', () => {
  const stored = '04000080' + Buffer.from('abcd').toString('hex')
  // No literals, eight bytes from four back, and then the literals "vwxyz".
  const linked = '09000000' + '040400' + '50' + Buffer.from('vwxyz').toString('hex')
  const frame = Buffer.from(`04224d184040c0${stored}${linked}00000000`, 'hex')
  expect(text(Buffer.concat(inflate(3, frame)))).toBe('abcdabcdabcdvwxyz')
})

test('a zstd frame that claims more than it holds is damaged', () => {
  expect(() => inflate(4, Buffer.from('28b52ffda000000020', 'hex'))).toThrow('damaged')
})

test('however its blocks are cut, each record of a batch lies in one part', () => {
  const record = (size) => new WireWriter().varint(size).raw(Buffer.alloc(size, size)).finish()
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: 6, max: 200 }), { minLength: 1 }),
      fc.array(fc.nat(90), { size: 'medium' }),
      (sizes, cuts) => {
        const all = Buffer.concat(sizes.map(record))
        let at = 0
        const parts = wholeRecords([
          ...cuts.map((cut) => all.subarray(at, (at += cut))),
          all.subarray(at),
        ])
        expect(Buffer.concat(parts)).toEqual(all)
        let [whole, joined] = [0, 0]
        const ends = sizes.map((size) => (whole += record(size).length))
        for (const part of parts) expect(ends).toContain((joined += part.length))
      },
    ),
    { seed: 1, numRuns: propertyRuns(500) },
  )
})
