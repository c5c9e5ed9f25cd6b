import { connectJson } from '@rowtail/connect-json'
import { propertyRuns } from '@rowtail/test-support'
import fc from 'fast-check'
import { expect, test } from 'vitest'

function read(field, payload) {
  const notices = []
  const schema = JSON.stringify({
    type: 'struct',
    fields: [{ field: 'v', optional: true, ...field }],
  })
  const codec = connectJson({ onNotice: ({ code }) => notices.push(code) })
  const [{ row }] = codec.decode(Buffer.from(`{"schema":${schema},"payload":{"v":${payload}}}`))
  return [row.v, ...notices]
}

const decimal = (scale) => ({
  type: 'bytes',
  name: 'org.apache.kafka.connect.data.Decimal',
  parameters: { scale: `${scale}` },
})
const DATE = { field: 'day', type: 'int32', name: 'org.apache.kafka.connect.data.Date' }
const STRUCT = { type: 'struct', fields: [DATE] }

test('a field that the schema lacks is kept at any depth, beside the described ones', () => {
  const wanted = { day: '1970-01-02', more: [1] }
  const text = '{"more":[1],"day":1}'
  expect(read(STRUCT, text)).toEqual([wanted])
  expect(read({ type: 'array', items: STRUCT }, `[${text},{"day":1}]`)).toEqual([
    [wanted, { day: '1970-01-02' }],
  ])
  const deep = { type: 'struct', fields: [{ field: 'in', ...STRUCT }] }
  expect(read(deep, `{"x":null,"in":${text}}`)).toEqual([{ in: wanted, x: null }])
})

test('a decimal keeps its value, whatever scale its schema has', () => {
  const numbers = fc.tuple(
    fc.integer({ min: -99_999, max: 99_999 }),
    fc.integer({ min: -6, max: 2 }),
  )
  fc.assert(
    fc.property(numbers, fc.nat(4), fc.boolean(), ([digits, exponent], scale, isPlain) => {
      const number = Number(`${digits}e${exponent}`)
      const [value] = read(decimal(scale), isPlain ? number.toFixed(6) : `${digits}e${exponent}`)
      expect(Number(value)).toBe(number)
    }),
    { seed: 1, numRuns: propertyRuns(500) },
  )
})

test.each([
  [decimal(2), '19.900', ['19.90']],
  [decimal(2), '19.905', [19.905, 'AS_WRITTEN']],
  [{ type: 'float' }, '0.10000000149011612', [0.1]],
  [{ type: 'float' }, '1.17549435E-38', [1.1754944e-38]],
  [{ type: 'float' }, '2097152.2', [2_097_152.2]],
  [{ type: 'float' }, '1e-50', [1e-50, 'AS_WRITTEN']],
  [{ type: 'double' }, '9007199254740993', [9_007_199_254_740_993n, 'AS_WRITTEN']],
  [{ type: 'double' }, '12345678901234567000', [12_345_678_901_234_567_000]],
  [{ type: 'float' }, '16777217', [16_777_217, 'AS_WRITTEN']],
  [{ type: 'double' }, '0.1234567890123456789012', ['0.1234567890123456789012', 'AS_WRITTEN']],
])('%j reads %s', (field, payload, wanted) => {
  expect(read(field, payload)).toEqual(wanted)
})
