import { isDeepStrictEqual } from 'node:util'
import { encode, ExtData } from '@msgpack/msgpack'
import { msgpack } from '@rowtail/msgpack'
import { caught, propertyRuns } from '@rowtail/test-support'
import fc from 'fast-check'
import { expect, test } from 'vitest'

const read = (hex) => msgpack().decode(Buffer.from(hex, 'hex'))[0].row

test.each([
  ['81a161cfffffffffffffffff', { a: 2n ** 64n - 1n }],
  ['8101c402ff00', { 1: Uint8Array.of(255, 0) }],
  ['81a161d7ff0000000400000001', { a: '1970-01-01T00:00:01.000000001Z' }],
  ['81a161d40507', { a: { extension: 5, data: Uint8Array.of(7) } }],
  ['9201c0', { value: [1, null] }],
])('%s is read', (hex, row) => {
  expect(read(hex)).toEqual(row)
})

test.each([
  ['ddffffffff', 'MALFORMED_MESSAGE'],
  ['8000', 'MALFORMED_MESSAGE'],
  ['a1ff', 'INVALID_VALUE'],
  // The keys 1 and "1", and then "a" twice.
  ['8201c2a131c3', 'INVALID_VALUE'],
  ['82a161c2a161c3', 'INVALID_VALUE'],
  // A timestamp with more than a second of nanoseconds.
  ['d7fffffffffc00000001', 'INVALID_VALUE'],
  ['91'.repeat(600), 'LIMIT_EXCEEDED'],
])('bad message %# fails', (hex, code) => {
  expect(caught(() => read(hex))).toMatchObject({ code })
})

const same = (value) => [value, value]
const lengths = fc.constantFrom(0, 1, 2, 4, 8, 15, 16, 31, 32, 255, 256, 65_535, 65_536)
const bytesOf = (length) => new Uint8Array(length).fill(length % 251)

/** Pairs of what the library is given, and what must be read. */
const { pair } = fc.letrec((tie) => ({
  pair: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(null, true, false).map(same),
    fc
      .integer({ min: 0, max: 31 })
      .chain((bits) => fc.integer({ min: -(2 ** bits), max: 2 ** (bits + 1) - 1 }))
      .map(same),
    fc
      .bigInt(-(2n ** 63n), 2n ** 64n - 1n)
      .map((n) => [n, Number.isSafeInteger(Number(n)) ? Number(n) : n]),
    fc.double().map((number) => same(number + 0)),
    fc.string({ unit: 'binary' }).map(same),
    lengths.map((length) => same(`\ufeff${'x'.repeat(length)}`)),
    lengths.map((length) => same(bytesOf(length))),
    lengths.map((length) => [
      new ExtData(5, bytesOf(length)),
      { extension: 5, data: bytesOf(length) },
    ]),
    fc
      .date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
      .map((date) => [date, date.toISOString()]),
    fc
      .constantFrom(0, 2 ** 32 * 1000 - 1000)
      .map((millis) => [new Date(millis), new Date(millis).toISOString()]),
    fc
      .array(tie('pair'), { maxLength: 17, size: 'max' })
      .map((items) => [0, 1].map((side) => items.map((item) => item[side]))),
    fc
      .array(fc.tuple(fc.string(), tie('pair')), { maxLength: 17, size: 'max' })
      .map((entries) =>
        [0, 1].map((side) => Object.fromEntries(entries.map(([key, item]) => [key, item[side]]))),
      ),
  ),
}))

test("what MessagePack's own library writes is read as the same value", () => {
  fc.assert(
    fc.property(pair, ([given, wanted]) => {
      const [{ row }] = msgpack().decode(encode({ v: given }, { useBigInt64: true }))
      expect(isDeepStrictEqual(row, { v: wanted })).toBe(true)
    }),
    { seed: 1, numRuns: propertyRuns(500) },
  )
  expect(msgpack().decode(encode(0.5, { forceFloat32: true }))[0].row).toEqual({ value: 0.5 })
  for (const long of [Array(65_536).fill(1), { ...Array(65_536).fill(1) }])
    expect(isDeepStrictEqual(msgpack().decode(encode({ long }))[0].row, { long })).toBe(true)
})
