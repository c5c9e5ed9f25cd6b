import type { Wire } from '../question.js'

const words = (text: string): string[] => text.split(' ')

// prettier-ignore
const TEXTS = [
  '', ' ', 'a', 'Hello World', '  pad  ', 'a,b,,c,', 'a😀é中z', 'one\ntwo', '\t x \n', 'a\\b_c%d', 'ABC def-9x', '42', '-7', '042', ' 42 ',
  '42.7', '1e3', 'NaN', 'true', 'aGk=', 'k=1,j=2,k', 'ß İ ǆ', 'aaa', "it's", '100%', 'a+b%20c%e9', 'x\r\n', '4f6B', '"q\\u00e9\\n"', '٣',
]
// prettier-ignore
const DATE_TEXTS = [
  '2024-02-29 12:30:45', '2024-02-29', '2024-2-9 1:2:3', '2024-02-29T12:30:45', '2024-02-29T12:30:45.123Z', '2024-02-29 12:30:45.123456',
  '2024-02-30 10:00:00', '2023-13-01 00:00:00', '2024-11-03 01:30:00', '2024-03-10 02:30:00', '2024-12-31 24:00:00', '20240229', '20240229123045',
  '02/29/2024 01:30 PM', '99-12-31', '29 Feb 2024', 'Thu, 29 Feb 2024 12:30:45 +0100', '2024-02-29T12:30:45+08:00', '2024-060', '12:30:45', '12:30',
  '2024-02-29 12:30', '1969-12-31 23:59:59', '2024', 'soon', '', ' 2024-02-29 ', 'February 9, 2024', '2024-02-29 12:61:00',
]
// prettier-ignore
const DOCUMENTS = [
  '{"a":1,"b":{"c":"x","a":[true]},"l":[10,20,{"c":3}],"f":1.10,"g":1e3,"n":null,"s":"é\\n\\u001f","a b":2}', '[1,[2,3],{"a":-0.0}]', '{"a":"7","l":[]}',
  '{"a":12345678901234567890123,"f":0.0000001,"b":{}}', '{"a":true,"a":false}', '"text"', '42', 'null', '{"a":1} tail', '{"a":', "{'a':1}", '', '[1,]', '01', ' {} ',
]
// prettier-ignore
const URLS = [
  'https://example.com:8080/a/b?x=1&y=two#f', 'http://ada:pw@example.com', 'HTTP://Example.com?y=&x', 'ftp://example.com/a b/../c', 'example.com/a',
  'app://example.com/a', 'http://[::1]:80/#', 'http://example.com:x/', 'file:/tmp/a', '',
]
// prettier-ignore
const CLOCKS = words('2024-02-29T13:30:45.120 2024-12-30T00:00:00 2024-01-31T23:59:59.999 2021-01-03T12:00:00 2024-03-10T02:30:00 2024-11-03T01:30:00 2024-04-01T00:00:00 1970-01-01T00:00:00 1969-07-20T20:17:40.500 2000-01-01T06:05:04.003')

/** The table's columns, each with its type and the values that it may hold besides NULL. */
// prettier-ignore
export const COLUMNS: Readonly<Record<string, readonly [type: string, values: readonly Wire[]]>> = {
  ti: ['TINYINT', words('0 1 -1 3 127 -128')],
  si: ['SMALLINT', words('0 2 -300 32767')],
  i: ['INT', words('0 1 7 -3 44 1000 2147483647 -2147483648')],
  k: ['INT', words('0 1 2 3 5 -1 -2 12')],
  b: ['BIGINT', words('0 -1 255 1709209845 1709209845123 9007199254740993 -9223372036854775808')],
  e: ['BIGINT', words('0 -1 1709209845 1730615400 1710055800 1735603200')],
  f: ['FLOAT', words('0.0 3.14 -2.5 0.1 1.0E10 16777216.0 NaN')],
  d: ['DOUBLE', words('0.0 -0.0 2.5 -0.5 0.1 1234.5678 1.0E-7 1.0E15 Infinity NaN')],
  p: ['DECIMAL(10,2)', words('0.00 19.99 -0.05 2.50 -2.50 100.00 99999999.99')],
  q: ['DECIMAL(18,6)', words('0.000001 3.140000 -123456789012.345678')],
  w: ['DECIMAL(38,10)', words('1.5000000000 -0.0000000001 1234567890123456789012345.6789012345')],
  t: ['BOOLEAN', words('true false')],
  s: ['STRING', TEXTS],
  u: ['STRING', TEXTS],
  ds: ['STRING', DATE_TEXTS],
  js: ['STRING', DOCUMENTS],
  ur: ['STRING', URLS],
  y: ['BYTES', ['', 'aGk=', 'AP8=', 'w6k=']],
  dt: ['DATE', words('2024-02-29 2024-12-30 2023-01-01 2024-01-31 2024-04-01 1969-12-31 2000-01-01')],
  tm: ['TIME', words('00:00:00 13:30:45 23:59:59')],
  ts: ['TIMESTAMP(3)', CLOCKS],
  t6: ['TIMESTAMP(6)', [...CLOCKS, '2024-02-29T13:30:45.123456', '2024-03-29T13:30:45.000001']],
  lt: ['TIMESTAMP_LTZ(3)', words('2024-03-09T17:00:00Z 2024-03-10T16:00:00Z 2024-11-03T05:30:00Z 2024-11-03T06:30:00Z 2024-12-31T23:59:59.999Z')],
  ai: ['ARRAY<INT>', [[], ['7'], ['3', '1', null, '3'], [null]]],
  sa: ['ARRAY<STRING>', [[], ['x', 'a', ''], ['a', null, 'a']]],
  m: ['MAP<STRING, INT>', [[], [['a', '1']], [['a', null], ['k', '2']]]],
  r: ['ROW<x INT, z STRING>', [['1', 'a'], [null, 'q']]],
}
