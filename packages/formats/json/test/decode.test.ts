import { json, stringify } from '@rowtail/json'
import { caught, runModule, utf8 } from '@rowtail/test-support'
import fc from 'fast-check'
import { expect, test } from 'vitest'

function read(columns, text, options = {}) {
  const notices = []
  const codec = json({ columns, ...options, onNotice: ({ code }) => notices.push(code) })
  return { rows: codec.decode(utf8(text)).map(({ row }) => row), notices }
}

test('every digit is kept, with and without columns', () => {
  const text = '{"id":9007199254740993,"sum":7305918264019283.999997,"near":0.1,"far":1e400}'
  expect(read('id BIGINT, sum DECIMAL(22,6)', text).rows).toEqual([
    { id: 9007199254740993n, sum: '7305918264019283.999997' },
  ])
  expect(read(undefined, text).rows).toEqual([
    {
      id: 9007199254740993n,
      sum: '7305918264019283.999997',
      near: 0.1,
      far: `1${'0'.repeat(400)}`,
    },
  ])
})

test('key order, white space, escapes in keys and unknown keys change nothing', () => {
  const members = ['"a":1', '"bb":"x"', '"\\u0063":[2]', '"名":true', '"other":{"a":[9,"}"]}']
  const space = fc.constantFrom('', ' ', '\r\n\t')
  fc.assert(
    fc.property(fc.shuffledSubarray(members, { minLength: 5 }), space, space, (shuffled, s, t) => {
      const text = `${s}{${t}${shuffled.map((m) => m.replace(':', `${s}:${t}`)).join(`${t},${s}`)}${s}}${t}`
      expect(read('a INT, bb STRING, c ARRAY<INT>, 名 BOOLEAN, absent INT', text)).toEqual({
        rows: [{ a: 1, bb: 'x', c: [2], 名: true, absent: null }],
        notices: [],
      })
    }),
    { seed: 3, numRuns: 200 },
  )
})

test('untyped values agree with JSON.parse', () => {
  fc.assert(
    fc.property(fc.dictionary(fc.string(), fc.jsonValue({ stringUnit: 'binary' })), (value) => {
      const text = JSON.stringify(value)
      expect(JSON.parse(stringify(read(undefined, text).rows[0]))).toEqual(JSON.parse(text))
    }),
    { seed: 3, numRuns: 300 },
  )
})

test.each([
  ['{"a":1}\n{"a":2}', [1, 2], ['SEVERAL_ROWS']],
  ['[{"a":1}, {"a":2}]', [1, 2], []],
  ['[]', [], []],
  ['\ufeff{"a":"3"}', [3], []],
  ['{"a":112.0}', [112], []],
  ['{"a":1,"a":2}', [2], ['DUPLICATE_KEY']],
])('%s', (text, values, notices) => {
  expect(read('a INT', text)).toEqual({ rows: values.map((a) => ({ a })), notices })
})

test('a STRING column takes any value as text', () => {
  expect(read('a STRING, b STRING', '{"a":1.10,"b":{ "x" : ["\\u4e2d", 2] }}').rows).toEqual([
    { a: '1.10', b: '{"x":["中",2]}' },
  ])
})

test('an error names the column, the byte, what was expected and what was found', () => {
  const text = '{"items":[{"price":1},{"price":"free"}]}'
  expect(caught(() => read('items ARRAY<ROW<price DECIMAL(5,2)>>', text))).toMatchObject({
    code: 'INVALID_VALUE',
    column: 'items[1].price',
    position: text.indexOf('"free"'),
    expected: 'DECIMAL(5, 2)',
    found: '"free"',
    option: 'json.ignore-parse-errors',
  })
})

test.each([
  ['{"a":1', 6],
  ['{"a":01}', 6],
  ['{"a":1,}', 7],
  ["{'a':1}", 1],
  ['{"a":nan}', 5],
  ['{"b":"\\x"}', 7],
  ['{"a":1} x', 8],
  [' ', 1],
])('%j is malformed at byte %i', (text, position) => {
  expect(caught(() => read('a INT', text))).toMatchObject({ code: 'MALFORMED_MESSAGE', position })
})

test('bytes that are not UTF-8 are an error, not a replacement character', () => {
  const gbk = Buffer.from('{"a":"\xb6\xa9"}', 'latin1')
  expect(caught(() => json({ columns: 'a STRING' }).decode(gbk))).toMatchObject({
    column: 'a',
    position: 6,
  })
})

test('ignore-parse-errors gives NULL at the innermost level, and says so', () => {
  const options = { 'json.ignore-parse-errors': 'TRUE' }
  expect(read('a ARRAY<INT>, b INT, c INT', '{"a":[1,"x"],"b":{"c":1},"c":2}', options)).toEqual({
    rows: [{ a: [1, null], b: null, c: 2 }],
    notices: ['VALUE_SKIPPED', 'VALUE_SKIPPED'],
  })
  expect(read('a INT', '{"a"', options)).toEqual({ rows: [], notices: ['MESSAGE_SKIPPED'] })
})

test('fail-on-missing-field reaches nested rows, and takes null as present', () => {
  const options = { failOnMissingField: true }
  expect(read('r ROW<a INT>', '{"r":{"a":null}}', options).rows).toEqual([{ r: { a: null } }])
  expect(caught(() => read('r ROW<a INT>', '{"r":{}}', options))).toMatchObject({
    code: 'MISSING_FIELD',
    column: 'r.a',
  })
  expect(() => json({ ...options, ignoreParseErrors: true })).toThrow('cannot be used together')
})

test.each([undefined, 'a STRING', 'b INT'])('nesting is limited with the columns %s', (columns) => {
  const nested = (depth) => `{"a":${'['.repeat(depth - 1)}${']'.repeat(depth - 1)}}`
  expect(read(columns, nested(512)).rows).toHaveLength(1)
  expect(caught(() => read(columns, nested(513)))).toMatchObject({ code: 'LIMIT_EXCEEDED' })
})

test('it runs without Buffer and without generated code', () => {
  const script = `
    void [TextDecoder, TextEncoder, btoa]
    delete globalThis.Buffer
    const { json } = await import('@rowtail/json')
    const codec = json({ columns: 'id BIGINT, name STRING, data BYTES' })
    const [change] = codec.decode(new TextEncoder().encode('{"name":"é","data":"AQ==","id":7}'))
    console.log(new TextDecoder().decode(codec.encode(change)))`
  expect(runModule(script, ['--disallow-code-generation-from-strings'])).toBe(
    '{"id":7,"name":"é","data":"AQ=="}\n',
  )
})

test("Python's bare NaN and Infinity are read", () => {
  const [{ row }] = json({ columns: 'a DOUBLE, b FLOAT' }).decode(
    Buffer.from('{"a": NaN, "b": -Infinity}'),
  )
  expect(row).toEqual({ a: NaN, b: -Infinity })
})
