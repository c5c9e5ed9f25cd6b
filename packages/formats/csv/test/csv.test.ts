import { csv } from '@rowtail/csv'
import { caught, utf8 } from '@rowtail/test-support'
import { parseString } from 'fast-csv'
import fc from 'fast-check'
import { expect, test } from 'vitest'

const read = (text, options = {}, columns = 'n INT, s STRING') =>
  csv({ columns, ...options })
    .decode(utf8(text))
    .map(({ row }) => Object.values(row))

test.each([
  ['1,a', {}, [[1, 'a']]],
  [' 1 , a ', {}, [[1, ' a ']]],
  ['"1","a,""b""\n" ', {}, [[1, 'a,"b"\n']]],
  ['1,a"b', {}, [[1, 'a"b']]],
  ['1,a,', {}, [[1, 'a']]],
  [',', {}, [[null, '']]],
  ['\ufeff1,订单', {}, [[1, '订单']]],
  [
    '1,a\r\n\r\n2,b\n',
    {},
    [
      [1, 'a'],
      [2, 'b'],
    ],
  ],
  [
    '1,a|2,b\nc',
    { lineDelimiter: '|' },
    [
      [1, 'a'],
      [2, 'b\nc'],
    ],
  ],
  [
    '1,a\r2,b',
    { 'csv.line-delimiter': '\r' },
    [
      [1, 'a'],
      [2, 'b'],
    ],
  ],
  ['1\ta', { 'csv.field-delimiter': '\\t' }, [[1, 'a']]],
  ['1，a', { fieldDelimiter: '，' }, [[1, 'a']]],
  ["1,'a,b'", { quoteCharacter: "'" }, [[1, 'a,b']]],
  ['1,"a"', { disableQuoteCharacter: true }, [[1, '"a"']]],
  ['1,a\\,\\n', { escapeCharacter: '\\' }, [[1, 'a,\n']]],
  ['n/a,"n/a"', { nullLiteral: 'n/a' }, [[null, null]]],
  ['# note\n1,a', { allowComments: true }, [[1, 'a']]],
  ['1, a ', { trimSpaces: true }, [[1, 'a']]],
  ['1,a,b,c', { ignoreTrailingUnmappable: true }, [[1, 'a']]],
  ['1,', { emptyStringAsNull: true }, [[1, null]]],
  [
    'x,a\n2\n3,b,c\n4,"d"e\n5,f',
    { ignoreParseErrors: true },
    [
      [null, 'a'],
      [2, null],
      [5, 'f'],
    ],
  ],
  ['2', { ignoreParseErrors: true, failOnMissingColumns: true }, []],
])('%j with %o', (text, options, rows) => {
  expect(read(text, options)).toEqual(rows)
})

test.each([
  ['1', {}, 'expected 2 fields, found 1'],
  ['1;a', {}, `Set 'csv.field-delimiter' to ";"`],
  ['1,a,', { allowTrailingComma: false }, 'expected 2 fields, found 3'],
  ['1,"a', {}, 'byte 2: not valid CSV: this quote is never closed'],
  ['1,a\n1.5,b', {}, 'column n, byte 4: expected INT, found "1.5"'],
  ['', {}, 'the message is empty'],
])('%j with %o fails', (text, options, message) => {
  expect(() => read(text, options)).toThrow(message)
})

test('arrays, rows and times', () => {
  const columns = 'a ARRAY<INT>, r ROW<x DATE, y BOOLEAN>, t TIME(1), e ARRAY<INT>'
  expect(read('1;2,2024-3-1;true,10:00:00.56,', {}, columns)).toEqual([
    [[1, 2], { x: '2024-03-01', y: true }, '10:00:00.5', []],
  ])
  expect(caught(() => read('1;x,,,', {}, columns))).toMatchObject({ column: 'a[1]' })
  expect(() => csv({ columns: 'm MAP<STRING, INT>' })).toThrow('cannot hold MAP')
})

test('without columns the fields are text', () => {
  expect(csv().decode(utf8('007,"a,b"'))[0].row).toEqual({ f0: '007', f1: 'a,b' })
})

test('quoting is as Flink does it', () => {
  const codec = csv({
    columns: 'a STRING, b STRING, c STRING, t TIMESTAMP(3), d DOUBLE, l ARRAY<INT>, z INT',
  })
  const row = {
    a: 'plain',
    b: 'a "b"',
    c: 'x'.repeat(25),
    t: '2024-03-01T12:30:00.120',
    d: 1,
    l: [1, 2],
  }
  expect(codec.encode({ row }).toString()).toBe(
    `plain,"a ""b""","${row.c}","2024-03-01 12:30:00.12",1.0,1;2,`,
  )
})

test('text that would not read back is refused', () => {
  const unquoted = csv({ columns: 's STRING', disableQuoteCharacter: true })
  expect(() => unquoted.encode({ row: { s: 'a,b' } })).toThrow('quoting is off')
  expect(() => csv({ columns: 'l ARRAY<STRING>' }).encode({ row: { l: ['a;b'] } })).toThrow(
    'column l[0]',
  )
})

test('the scanner and fast-csv split lines alike', async () => {
  const field = fc.string({ unit: fc.constantFrom(...'ab ,"\n\r订😀') })
  const codec = csv({ columns: 'n INT, a STRING, b STRING' })
  await fc.assert(
    fc.asyncProperty(field, field, async (a, b) => {
      const bytes = codec.encode({ row: { n: 1, a, b } })
      expect(await parseString(bytes.toString()).toArray()).toEqual([['1', a, b]])
      expect(codec.decode(bytes)[0].row).toEqual({ n: 1, a, b })
    }),
    { seed: 5, numRuns: 300 },
  )
})
