import { safeText } from '@rowtail/core/internal'
import { readScan, TopicTables } from '@rowtail/reader/internal'
import { createTable } from '@rowtail/table'
import { propertyRuns, recordOf } from '@rowtail/test-support'
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { JsonLines } from '../src/print/json-lines.js'
import { BackgroundReader } from '../src/screen/state/background-reader.js'
import { LineBuffer } from '../src/screen/state/line-buffer.js'
import { valueText } from '../src/text/value-text.js'

const table = createTable({ options: { format: 'json' } })

function readerOf(count) {
  const read = () => ({
    positions: () => [],
    async *[Symbol.asyncIterator]() {
      for (let n = 0; n < count; n++) yield [recordOf(n === 1 ? 'broken' : `{"f${n % 2}":${n}}`)]
    },
  })
  const tables = new TopicTables({ base: table, detect: {} })
  return new BackgroundReader({
    read: (request) => readScan({ source: { read }, tables }, request),
    onChange() {},
  })
}

test('a reader counts, learns fields and keeps the newest lines', async () => {
  const reader = readerOf(10_500)
  await reader.done
  expect(reader).toMatchObject({ records: 10_500, failures: 1, state: 'ended' })
  expect([...reader.fields.types.keys()]).toEqual(['f0', 'f1'])
  expect(reader.lines.first).toBe(500)
  expect(reader.lines.at(500).row).toEqual({ f0: 500 })
})

test('a kept line holds the reading back', async () => {
  const reader = readerOf(10_500)
  reader.keep(100)
  await vi.waitUntil(() => reader.lines.first === 100, { timeout: 30_000 })
  await new Promise((resolve) => setTimeout(resolve, 50))
  expect(reader.lines.end).toBe(10_100)
  reader.keep(undefined)
  await reader.done
  expect(reader.records).toBe(10_500)
})

test('large messages fill the buffer sooner', () => {
  const buffer = new LineBuffer(100, 1000)
  for (let n = 0; n < 10; n++)
    buffer.push({ decoded: table.inspect(recordOf(`"${'x'.repeat(400)}"`)) })
  expect(buffer.end - buffer.first).toBe(3)
})

test('a JSON line has the documented shape', () => {
  const headers = [
    { key: 'trace', value: Buffer.from('abc') },
    { key: 'raw', value: Buffer.of(255) },
    { key: 'none', value: null },
  ]
  const decoded = table.inspect(
    recordOf('{"id":9007199254740993}', { headers, key: Buffer.of(254) }),
  )
  const lines = new JsonLines()
  lines.add(decoded, decoded.changes[0])
  expect(Buffer.from(lines.take()).toString()).toBe(
    '{"kind":"+I","row":{"id":9007199254740993},"topic":"orders","partition":0,"offset":42,' +
      '"timestamp":"2024-03-01T12:30:00.120Z","headers":[{"key":"trace","value":"abc"},' +
      '{"key":"raw","valueBase64":"/w=="},{"key":"none","value":null}],"keyBase64":"/g=="}\n',
  )
})

test('text cannot reach the terminal as a command', () => {
  expect(safeText('\x1b]0;x\x07\u009b2J\r\u202e')).toBe('\\x1b]0;x\\x07\\x9b2J\\r\\u202e')
  expect([null, 'NULL', '', ' '].map((value) => valueText(value))).toEqual([
    'NULL',
    '"NULL"',
    '""',
    '" "',
  ])
})

test('numbers and times are spelled as JavaScript spells them', () => {
  const numbers = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.maxSafeInteger(),
    fc.integer({ min: -9, max: 2 ** 31 - 1 }),
    fc.bigInt(0n, 10n ** 13n).map((n) => Number(n) / 1000),
  )
  const lines = new JsonLines()
  const check = (n, timestamp, offset) => {
    lines.add({ record: recordOf(null, { timestamp, offset }) }, { kind: '+I', row: { n } })
    expect(Buffer.from(lines.take()).toString()).toContain(
      `{"n":${n}},"topic":"orders","partition":0,"offset":${offset},"timestamp":"${new Date(timestamp).toISOString()}"`,
    )
  }
  fc.assert(
    fc.property(
      numbers.filter((n) => !Object.is(n, -0)),
      fc.integer({ min: -1e9, max: 2e9 }).map((n) => n * 1001),
      fc.bigInt(0n, 2n ** 63n),
      check,
    ),
    { seed: 1, numRuns: propertyRuns(5000) },
  )
})
