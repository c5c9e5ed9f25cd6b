import { parseType } from '@rowtail/core'
import * as core from '@rowtail/core/internal'
import { propertyRuns } from '@rowtail/test-support'
import fc from 'fast-check'
import { expect, test } from 'vitest'

const seeded = { seed: 7, numRuns: propertyRuns(2000) }

test('dates agree with the runtime', () => {
  fc.assert(
    fc.property(fc.integer({ min: -719_528, max: 2_932_896 }), (days) => {
      const text = new Date(days * 86_400_000).toISOString().slice(0, 10)
      expect(core.formatDate(days)).toBe(text)
      expect(core.parseDate(text)).toBe(days)
    }),
    seeded,
  )
  expect(core.formatDate(2_932_897)).toBe('+10000-01-01')
})

test('epoch counts round down, before 1970 too', () => {
  expect(core.formatTimestamp(core.fromEpoch(-1n, 9), 9)).toBe('1969-12-31T23:59:59.999999999')
  expect(core.toEpoch(core.momentOf('1969-12-31T23:59:59.9999'), 3)).toBe(-1n)
})

test('unscaled decimals go to bytes and back', () => {
  fc.assert(
    fc.property(fc.bigInt({ min: -(10n ** 38n), max: 10n ** 38n }), fc.nat(120), (big, shift) => {
      const bytes = core.unscaledBytes(big >> BigInt(shift))
      expect(BigInt(core.readUnscaled(bytes, 0, bytes.length))).toBe(big >> BigInt(shift))
    }),
    seeded,
  )
})

test('UTF-8 and base64 agree with the runtime', () => {
  const strict = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })
  const bytes = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.string({ unit: 'binary' }).map((text) => new TextEncoder().encode(text)),
  )
  fc.assert(
    fc.property(bytes, (input) => {
      const valid = Buffer.from(Buffer.from(input).toString()).equals(input)
      expect(core.decodeUtf8(input)).toBe(valid ? strict.decode(input) : undefined)
      expect(core.fromBase64(Buffer.from(input).toString('base64'))).toEqual(input)
    }),
    seeded,
  )
})

test('the byte scanners agree with the text rules wherever they answer', () => {
  const types = ['TINYINT', 'INT', 'BIGINT', 'FLOAT', 'DOUBLE', 'DECIMAL(6,2)', 'DECIMAL(3,3)'].map(
    parseType,
  )
  const cursor = new core.ByteCursor()
  let answered = 0
  fc.assert(
    fc.property(fc.stringMatching(/^-?[0-9]{1,20}(\.[0-9]{0,9})?$/), (text) => {
      for (const type of types) {
        cursor.load(Buffer.from(text))
        const value = core.compileScan(type, 'SQL')!(cursor)
        if (value === undefined || cursor.position < cursor.end) continue
        answered++
        expect(value).toBe(core.textToValue(text, type, 'SQL'))
      }
    }),
    seeded,
  )
  expect(answered).toBeGreaterThan(seeded.numRuns)
})

test.each([
  ['1.005', 'DECIMAL(5,2)', '1.01'],
  ['-0.004', 'DECIMAL(5,2)', '0.00'],
  ['1e2', 'DECIMAL(5,2)', '100.00'],
  ['1e-999999999', 'DECIMAL(5,2)', '0.00'],
  [' +007 ', 'INT', 7],
  ['１２', 'INT', 12],
  ['0x1p3', 'DOUBLE', 8],
  ['2.5f', 'DOUBLE', 2.5],
  ['3.14', 'FLOAT', 3.14],
  ['16777217.0000000001', 'FLOAT', 16777218],
  ['2024-03-01 24:00:00', 'TIMESTAMP(0)', '2024-03-02T00:00:00'],
  ['2024-03-01 12:30:00.123456', 'TIMESTAMP(3)', '2024-03-01T12:30:00.123456'],
  ['2025-01-01T02:10:00+05:45', 'TIMESTAMP_LTZ(3)', '2024-12-31T20:25:00.000Z'],
])('the text %s as %s', (text, type, value) => {
  expect(core.textToValue(text, parseType(type), 'SQL')).toBe(value)
})

test.each([
  ['999.995', 'DECIMAL(5,2)', 'more than 3 digits before the point'],
  ['1e999999999', 'DECIMAL(5,2)', 'more than 3 digits'],
  ['9223372036854775808', 'BIGINT', 'out of range'],
  ['1e999', 'DOUBLE', 'out of range'],
  ['abc', 'BOOLEAN', 'expected BOOLEAN'],
  ['2021-02-30 00:00:00', 'TIMESTAMP(0)', 'does not exist'],
  ['1700000000000', 'TIMESTAMP(3)', 'unit of an epoch number'],
  ['2024-03-01 12:30:00', 'TIMESTAMP_LTZ(3)', 'no time zone'],
  ['YQ', 'BYTES', 'not base64'],
])('the text %s is no %s', (text, type, message) => {
  expect(() => core.textToValue(text, parseType(type), 'SQL')).toThrow(message)
})

test('numbers are written as Java writes them', () => {
  const doubles = [1, -0, 0.001, 9999999, 1e7, 1e-4, 123456789, 5e-324].map(core.formatDouble)
  expect(doubles.join(' ')).toBe('1.0 -0.0 0.001 9999999.0 1.0E7 1.0E-4 1.23456789E8 4.9E-324')
  const decimals = ['100.00', '1230', '1.50', '0.00', '0.000001', '0.000000027'].map(
    core.toScientific,
  )
  expect(decimals.join(' ')).toBe('1E+2 1.23E+3 1.5 0 0.000001 2.7E-8')
})

test.each([
  ['2024-03-10T02:30:00', '2024-03-10T07:30:00Z'],
  ['2024-11-03T01:30:00', '2024-11-03T05:30:00Z'],
  ['2024-11-03T12:00:00', '2024-11-03T17:00:00Z'],
])('%s in New York is %s', (local, utc) => {
  const zone = core.timeZone('America/New_York')
  expect(
    core.compileCast(parseType('TIMESTAMP(0)'), parseType('TIMESTAMP_LTZ(0)'), zone)(local),
  ).toBe(utc)
})
