import { Checker } from '@rowtail/inspect'
import { createTable } from '@rowtail/table'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { recordsOf } from './records.js'

function check(columns, messages) {
  const table = createTable({ columns, options: { format: 'json' } })
  const untyped = createTable({ options: { format: 'json' } })
  const checker = new Checker()
  for (const record of recordsOf(messages))
    checker.add(table.inspect(record), table, untyped.inspect(record))
  return checker
}

const summaryOf = (checker) =>
  checker.findings().map(({ kind, column, count, first }) => [kind, column, count, first?.offset])

test('sound records have no findings', () => {
  const checker = check('n INT', ['{"n":1}', '{"n":null}'])
  expect(checker).toMatchObject({ records: 2, rows: 2, failures: 0 })
  expect(checker.findings()).toEqual([])
})

test('failures with one cause are one finding, and the commonest comes first', () => {
  const checker = check('a INT, b INT', ['{"a":"x"}', '{"b":"y"}', '{"b":"z"}', '{"a":1,"b":1}'])
  expect(summaryOf(checker)).toEqual([
    ['failure', 'b', 2, 1n],
    ['failure', 'a', 1, 0n],
  ])
})

test('a column that is always NULL is offered the field that it probably means', () => {
  const checker = check('user_id INT', ['{"userId":1}', '{"userId":2}'])
  expect(summaryOf(checker)).toEqual([
    ['always-null', 'user_id', 2, 0n],
    ['undeclared', 'userId', 2, 0n],
  ])
  expect(checker.findings()[0].fix).toContain("'userId'")
})

test('an undeclared field is named by its path, and counts once a record', () => {
  const checker = check('items ARRAY<ROW<n INT>>', ['{"items":[{"n":1,"x":1},{"n":2,"x":2}]}'])
  expect(summaryOf(checker)).toEqual([['undeclared', 'items[].x', 1, 0n]])
})

test('a NULL in a NOT NULL column is something that Flink passes over', () => {
  expect(check('n INT NOT NULL', ['{"n":1}', '{}']).findings()).toMatchObject([
    { kind: 'flink', code: 'NULL_IN_NOT_NULL', column: 'n', count: 1, first: { offset: 1n } },
  ])
})

test('damage is a failure with no record', () => {
  const checker = new Checker()
  checker.addDamage('offsets 3 to 5 are damaged')
  expect(checker).toMatchObject({ records: 0, failures: 1 })
  expect(checker.findings()).toMatchObject([
    { code: 'CORRUPT_BATCH', message: 'offsets 3 to 5 are damaged', first: null },
  ])
})

test('every broken record is counted in exactly one finding', () => {
  const sound = ['{"n":1}', '{"n":2,"more":true}']
  const broken = ['{"n":"x"}', '{"n":', '{"n":[1]}']
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...sound, ...broken)), (messages) => {
      const failures = messages.filter((message) => broken.includes(message)).length
      const checker = check('n INT', messages)
      const rows = messages.length - failures
      expect(checker).toMatchObject({ records: messages.length, rows, failures })
      const found = checker.findings().filter(({ kind }) => kind === 'failure')
      expect(found.reduce((sum, { count }) => sum + count, 0)).toBe(failures)
    }),
    { seed: 1, numRuns: 50 },
  )
})
