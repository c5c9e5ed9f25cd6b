// What is guessed about a file is right, or else said.
import { expect, test } from 'vitest'
import { rowtail } from './run.js'

const tail = (text, ...flags) =>
  rowtail(['tail', '--file', '-', ...flags], { input: Buffer.from(text, 'latin1') })
const rowsOf = ({ lines }) => lines.map(({ row }) => row)

test.each([
  '2024-03-01 12:00:00,123 INFO started\n2024-03-01 12:00:01,456 WARN slow',
  '::1 - - "GET /a,b HTTP/1.0" 200\n::1 - - "GET /c,d HTTP/1.0" 200',
  '{"items":[{"a":1},\n{"a":2},',
  "{'a': 1, 'b': 2}\n{'a': 3, 'b': 4}",
])('%j is not CSV', (text) => {
  expect(rowsOf(tail(text))).toEqual(text.split('\n').map((value) => ({ value })))
})

test.each([
  ['name,n\nJos\xe9,1\nFran\xe7ois,2', ['José', 'François'], 'windows-1252'],
  ['name,n\n\xd5\xc5\xc8\xfd,1\n\xc0\xee\xcb\xc4,2', ['张三', '李四'], 'gb18030'],
  ['n, name\n1,"Smith, J"\n2, Lee', ['Smith, J', 'Lee'], 'a space follows every delimiter'],
  ['k\t{"name":"a"}\nl\t{"name":"b"}', ['a', 'b'], 'a key, a tab and a value'],
])('%j holds the names %j', (text, names, notice) => {
  const result = tail(text)
  expect(rowsOf(result).map(({ name }) => name)).toEqual(names)
  expect(result.stderr).toContain(notice)
})

test('an array that was cut between its elements fails after them', () => {
  const result = tail('[{"a":1},\n{"a":2},\n')
  expect([result.status, rowsOf(result)]).toEqual([1, [{ a: 1 }, { a: 2 }]])
})

test('a topic that starts with tombstones needs no format', () => {
  const capture =
    '{"rowtail":"capture","version":1}\n{"topic":"t","partition":0,"offset":0,"key":"a","value":null}\n'
  expect(tail(capture)).toMatchObject({ status: 0, stderr: expect.stringContaining('tombstone') })
})

test('a line over the limit fails alone', () => {
  const result = tail(`{"a":1}\n{"a":"${'x'.repeat(65 * 2 ** 20)}"}\n{"a":3}\n`)
  expect([result.status, rowsOf(result)]).toEqual([1, [{ a: 1 }, { a: 3 }]])
  expect(result.stderr).toContain('line 2')
})

test.each([
  [['--where', 'a.be = 1'], "no record had the field 'a.be'. Did you mean 'a.bee'?"],
  [['--where', 'a.bee = 1', '--last', '1'], 'only the last 1'],
  [['--columns', 'x INT'], 'no declared column is in the message'],
])('%j says why it shows nothing', (flags, notice) => {
  expect(tail('{"a":{"bee":1}}\n{"a":{"bee":2}}', ...flags).stderr).toContain(notice)
})
