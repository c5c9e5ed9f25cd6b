import { createRequire } from 'node:module'
import { defineFormat, RowtailError, textOption } from '@rowtail/core'
import { runModule, testWith } from '@rowtail/test-support'
import { expect, test } from 'vitest'

const giving = (result, given = {}) =>
  defineFormat({ name: 'mine', decode: () => result }).create(given)
const decode = (row, columns) => giving([{ row }], { columns }).decode(Buffer.of(1))[0].row

test('declared columns convert and check what decode gives', () => {
  expect(
    decode(
      {
        id: '9007199254740993',
        total: 19.9,
        at: '2024-03-01T12:30:00',
        tags: ['1'],
        n: 5,
        more: 1,
      },
      'id BIGINT, total DECIMAL(5,2), at TIMESTAMP(3), tags ARRAY<INT>, n STRING, absent INT',
    ),
  ).toEqual({
    id: 9007199254740993n,
    total: '19.90',
    at: '2024-03-01T12:30:00.000',
    tags: [1],
    n: '5',
    absent: null,
  })
  expect(() => decode({ a: [{ n: 'x' }] }, 'a ARRAY<ROW<n INT>>')).toThrow('column a[0].n')
  expect(() => decode({ id: 2 ** 60 }, 'id BIGINT')).toThrow('rounded')
})

test('with no columns, only values pass', () => {
  expect(decode({ at: new Date(0), none: undefined })).toEqual({
    at: '1970-01-01T00:00:00.000Z',
    none: null,
  })
  expect(() => decode({ f() {} })).toThrow('column f')
  const circle = {}
  expect(() => decode(Object.assign(circle, { circle }))).toThrow('nesting')
})

test.each([
  [undefined],
  [{ id: 1 }],
  [[{ id: 1 }]],
  [[{ kind: 'I', row: {} }]],
  [Promise.resolve([])],
])('the result %o is an error of ours', (result) =>
  expect(() => giving(result).decode(Buffer.of(1))).toThrow(RowtailError),
)

test('decode sees its record and its options, and takes an index for neither', () => {
  const { decode } = defineFormat({
    name: 'mine',
    options: { mark: textOption('mark', '-') },
    decode: (_, { topic, part, options }) => [{ row: { seen: topic + options.mark + part } }],
  }).create({ 'mine.mark': ':' })
  expect(decode(Buffer.of(1), { topic: 't', headers: [], part: 'key' })[0].row.seen).toBe('t:key')
  expect([Buffer.of(1), null].flatMap(decode)).toEqual([{ kind: '+I', row: { seen: ':value' } }])
})

testWith(
  ['build'],
  'an error of either build is an instance of both, and a subclass stays apart',
  () => {
    const other = createRequire(import.meta.url)('@rowtail/core').RowtailError
    class Special extends RowtailError {}
    expect(other).not.toBe(RowtailError)
    expect(new other('INVALID_VALUE', '')).toBeInstanceOf(RowtailError)
    expect(new Special('INVALID_VALUE', '')).toBeInstanceOf(other)
    expect(new other('INVALID_VALUE', '')).not.toBeInstanceOf(Special)
    expect(new Error()).not.toBeInstanceOf(RowtailError)
  },
)

test('a short string does not keep its message alive', () => {
  const script = `import { json } from '@rowtail/json'
    const { decode } = json({ columns: 'id STRING' })
    const kept = Array.from({ length: 2000 }, (_, n) =>
      decode(Buffer.from(JSON.stringify({ id: 'a-rather-long-id-' + n, pad: 'x'.repeat(1e5) })))[0].row.id)
    gc()
    console.log(String(kept.length && process.memoryUsage().heapUsed))`
  const heap = runModule(script, ['--expose-gc'])
  expect(Number(heap)).toBeLessThan(20e6)
})

test("loading the package leaves V8's fast paths for strings as they were", () => {
  const script = `import { parseType } from '@rowtail/core'
    import { exactNumber } from '@rowtail/core/internal'
    console.log(eval('%HasFastProperties(String.prototype)'), parseType.name, exactNumber.name)`
  expect(runModule(script, ['--allow-natives-syntax'])).toMatch(/^true /)
})
