import { json, stringify } from '@rowtail/json'
import { caught, propertyRuns } from '@rowtail/test-support'
import fc from 'fast-check'
import { expect, test } from 'vitest'

const write = (columns, row, options = {}) =>
  json({ columns, ...options })
    .encode({ row })
    .toString()
const when = new Date('2024-03-01T12:30:00.120Z')
const nullKey = new Map([[null, 1]])

test.each([
  ['BIGINT', 7, {}, '7'],
  ['DOUBLE', 1, {}, '1.0'],
  ['DOUBLE', NaN, {}, '"NaN"'],
  ['FLOAT', Math.fround(3.14), {}, '3.14'],
  ['DECIMAL(5,2)', 100, {}, '1E+2'],
  ['DECIMAL(5,2)', '100', { encodeDecimalAsPlainNumber: true }, '100.00'],
  ['TIMESTAMP(3)', when, {}, '"2024-03-01 12:30:00.12"'],
  ['TIMESTAMP_LTZ(3)', when, { timestampFormatStandard: 'ISO-8601' }, '"2024-03-01T12:30:00.12Z"'],
  ['STRING', '"\u001f/订😀', {}, '"\\"\\u001F/订\\uD83D\\uDE00"'],
  ['MAP<STRING,INT>', { k: null }, {}, '{"k":null}'],
  ['MAP<STRING,INT>', nullKey, { mapNullKeyMode: 'DROP' }, '{}'],
  ['MAP<STRING,INT>', nullKey, { mapNullKeyMode: 'LITERAL', mapNullKeyLiteral: '-' }, '{"-":1}'],
  ['ROW<x INT, y INT>', { y: 2 }, { encodeIgnoreNullFields: true }, '{"y":2}'],
])('%s %o with %o is %s', (type, a, options, text) => {
  expect(write({ a: type }, { a }, options)).toBe(`{"a":${text}}`)
})

test.each([
  ['BIGINT', 2 ** 53, 'a', 'may already have rounded'],
  ['TINYINT', 128, 'a', 'out of range'],
  ['DATE', '2023-02-29', 'a', 'expected DATE'],
  ['ARRAY<ROW<x INT>>', [{ x: '1' }], 'a[0].x', 'expected INT'],
  ['MAP<STRING,INT>', nullKey, 'a', 'map-null-key.mode'],
])('%s refuses %o', (type, a, column, message) => {
  expect(caught(() => write({ a: type }, { a }))).toMatchObject({
    column,
    message: expect.stringContaining(message),
  })
})

test('stringify keeps digits, and escapes what could upset a terminal', () => {
  expect(
    stringify({ id: 2n ** 63n, data: Uint8Array.of(1), map: new Map([[1, '😀\u009b\u202e']]) }),
  ).toBe('{"id":9223372036854775808,"data":"AQ==","map":{"1":"😀\\u009B\\u202E"}}')
})

test('stringify spells a bigint of any size as JavaScript does', () => {
  const nearRound = fc
    .tuple(fc.bigInt(0n, 2n ** 45n), fc.bigInt(0n, 45n), fc.bigInt(0n, 2n), fc.bigInt(-1n, 1n))
    .map(([value, shift, power, step]) => (value >> shift) * 1_000_000n ** power + step)
  const nearPower = fc
    .tuple(fc.bigInt(0n, 70n), fc.bigInt(-1n, 1n))
    .map(([power, step]) => 2n ** power + step)
  const values = fc.oneof(nearRound, nearPower, fc.bigInt(-(2n ** 64n), 2n ** 65n))
  for (const value of fc.sample(fc.noBias(values), { seed: 1, numRuns: propertyRuns(20_000) }))
    expect(stringify(value)).toBe(String(value))
})
