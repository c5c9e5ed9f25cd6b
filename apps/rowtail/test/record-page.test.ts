import { pairChanges } from '@rowtail/reader/internal'
import { createTable } from '@rowtail/table'
import { recordOf } from '@rowtail/test-support'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { fieldCondition } from '../src/screen/record/field-condition.js'
import { RecordPage } from '../src/screen/record/record-page.js'
import { linesOf } from '../src/screen/state/line.js'
import { paint, widthOf } from '../src/text/text.js'

const untyped = createTable({ options: { format: 'json' } })

function lineOf(value, table = untyped, more) {
  const text = typeof value === 'string' ? value : JSON.stringify(value)
  const decoded = table.inspect(recordOf(text, more))
  const pairs = pairChanges(decoded.changes).map((pair) => ({ selected: pair, whole: pair }))
  return linesOf({ decoded, pairs })[0]
}

const shown = (page, width = 60, height = 12) =>
  page.pane.draw(width, height).map((line) =>
    line
      .map(({ text }) => text)
      .join('')
      .trimEnd(),
  )

test('nested values are a tree that folds, and stays folded in the next record', () => {
  const page = new RecordPage(lineOf({ id: '1', to: { city: 'Lyon', zip: 1 }, z: null }))
  expect(shown(page).slice(0, 6)).toEqual([
    '▾ Row +I',
    '    id  "1"',
    '  ▾ to  {2 fields}',
    '      city  "Lyon"',
    '      zip   1',
    '    z   NULL',
  ])
  for (let step = 0; step < 3; step++) page.pane.move(1)
  page.press('pause', 12)
  page.show(lineOf({ to: { city: 'Pau' }, z: 2 }))
  expect(shown(page).slice(0, 3)).toEqual(['▾ Row +I', '  ▸ to  {1 field}', '    z   2'])
  expect(Buffer.from(page.content).toString()).toBe('{"city":"Pau"}')
  page.search('pau')
  expect([shown(page)[2], page.status()[0][0].text]).toEqual(['      city  "Pau"', 'to.city'])
})

test('an update marks what changed at any depth', () => {
  const table = createTable({ options: { format: 'debezium-json' } })
  const page = new RecordPage(
    lineOf(
      { op: 'u', before: { a: { b: 1, c: 1 }, d: [1] }, after: { a: { b: 2, e: 3 }, d: null } },
      table,
    ),
  )
  expect(shown(page).join('\n')).toMatch(
    /b +1 → 2\n.*e +\(absent\) → 3\n.*c +1 → \(absent\)\n.*d \(before\)[^]*d \(after\) +NULL/,
  )
})

test('a value of 5 MB can be searched across its pieces, and read to its end', () => {
  const page = new RecordPage(
    lineOf({ text: `${'x'.repeat(7995)}needle${'é'.repeat(2_500_000)}the end` }),
  )
  page.search('needle')
  expect(page.pane.matches).toHaveLength(1)
  page.pane.move(Infinity)
  expect(shown(page, 60, 20).join('').replaceAll(' ', '')).toContain('ééétheend"')
})

test('every character of a value is shown, within the width', () => {
  const text = fc.string({
    unit: fc.constantFrom('a', ' ', '東', '🎁', 'é', '\x1b', '"'),
    maxLength: 300,
    size: 'max',
  })
  fc.assert(
    fc.property(text, fc.integer({ min: 20, max: 90 }), (value, width) => {
      const lines = new RecordPage(lineOf({ v: value })).pane.draw(width, 200)
      const own = lines.slice(
        1,
        lines.findIndex((line) => paint(line, false).includes('Metadata')),
      )
      const parts = own.flat().filter(({ style }) => style === 'green')
      expect(JSON.parse(parts.map((part) => part.text).join(''))).toBe(value)
      expect(Math.max(...own.map(widthOf))).toBeLessThanOrEqual(width)
    }),
    { seed: 1 },
  )
})

test.each([
  [{ 'a b': { select: "it's" } }, undefined, 2, "`a b`.`select` = 'it''s'"],
  [{ a: [null] }, undefined, 2, 'a[1] IS NULL'],
  ['{"a":123456789012345678901234567890}', undefined, 1, 'a = 123456789012345678901234567890'],
  [{ m: { k: 1.5 } }, 'm MAP<STRING, DECIMAL(4,2)>', 2, "m['k'] = '1.50'"],
  [{ b: '/w==' }, 'b BYTES', 1, "b = X'ff'"],
])('the filter for %j', (value, columns, steps, condition) => {
  const table = createTable({ columns, options: { format: 'json' } })
  const page = new RecordPage(lineOf(value, table))
  page.pane.move(steps)
  expect(fieldCondition(page.node, page.line, table)).toBe(condition)
})

test('binary headers are readable', () => {
  const headers = [
    { key: 'tries', value: Buffer.of(0, 0, 0, 3) },
    { key: 'id', value: Buffer.alloc(16, 255) },
  ]
  expect(shown(new RecordPage(lineOf({}, untyped, { headers })), 80).join('\n')).toMatch(
    /3 as a big-endian int[^]*ffffffff-ffff-.* as a UUID/,
  )
})
