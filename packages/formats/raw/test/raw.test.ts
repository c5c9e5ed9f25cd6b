import { raw } from '@rowtail/raw'
import { utf8 } from '@rowtail/test-support'
import { expect, test } from 'vitest'

test.each([
  ['BOOLEAN', {}, true, '01'],
  ['TINYINT', {}, -2, 'fe'],
  ['SMALLINT', {}, 258, '0102'],
  ['INT', { endianness: 'little-endian' }, 258, '02010000'],
  ['BIGINT', {}, 9007199254740993n, '0020000000000001'],
  ['FLOAT', {}, 3.14, '4048f5c3'],
  ['DOUBLE', { 'raw.endianness': 'LITTLE-ENDIAN' }, 1, '000000000000f03f'],
  ['BYTES', {}, Uint8Array.of(0, 255), '00ff'],
  ['STRING', {}, '订', 'e8aea2'],
  ['STRING', { charset: 'GBK' }, 'a订单', '61b6a9b5a5'],
  ['STRING', { charset: 'GB18030' }, '订😀', 'b6a99439fc36'],
  ['STRING', { charset: 'Shift_JIS' }, '東', '938c'],
  ['STRING', { charset: 'ISO-8859-1' }, '\u0080é', '80e9'],
  ['STRING', { charset: 'windows-1252' }, '€', '80'],
  ['STRING', { charset: 'UTF-16' }, 'a', 'feff0061'],
  ['STRING', { charset: 'UTF-16LE' }, 'a', '6100'],
  ['STRING', { charset: 'UTF-32' }, '😀', '0001f600'],
])('%s with %o: %o is %s', (type, options, v, hex) => {
  const codec = raw({ columns: { v: type }, ...options })
  expect(codec.encode({ row: { v } }).toString('hex')).toBe(hex)
  expect(codec.decode(Buffer.from(hex, 'hex'))).toEqual([{ kind: '+I', row: { v } }])
})

test('NULL is a tombstone', () => {
  expect(raw({ columns: 'v INT' }).decode(null)).toEqual([{ kind: '+I', row: { v: null } }])
  expect(raw({ columns: 'v INT' }).encode({ row: { v: null } })).toBeNull()
})

test('without columns, text is text and anything else is bytes', () => {
  expect(raw().decode(utf8('hi'))[0].row).toEqual({ value: 'hi' })
  expect(raw().decode(Buffer.of(0xff))[0].row).toEqual({ value: Uint8Array.of(0xff) })
})

test('line-delimiter splits a message', () => {
  const codec = raw({ columns: 'v STRING', lineDelimiter: '\n' })
  expect(codec.decode(utf8('a\n\nb\n')).map(({ row }) => row.v)).toEqual(['a', '', 'b'])
  expect(codec.encode({ row: { v: 'a' } }).toString()).toBe('a\n')
})

test('what cannot work is refused', () => {
  expect(() => raw({ columns: 'a INT, b INT' })).toThrow('exactly one column')
  expect(() => raw({ columns: 'a DATE' })).toThrow('cannot hold DATE')
  expect(() => raw({ charset: 'klingon' })).toThrow('name of a character set')
  expect(() => raw({ columns: 'a INT' }).decode(utf8('12'))).toThrow('exactly 4 bytes, found 2')
  expect(() => raw({ charset: 'US-ASCII' }).encode({ row: { value: 'é' } })).toThrow(
    'has no character "é"',
  )
})
