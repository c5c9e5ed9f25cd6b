import { parseColumns } from '@rowtail/core'
import { compileExpression, parseScript, rowScope } from '@rowtail/sql'
import { caught } from '@rowtail/test-support'
import { expect, test } from 'vitest'

const LEVELS = 60
const nest = (wrap, levels = LEVELS) => Array.from({ length: levels }).reduce(wrap, 'a')

/** The values for two rows, and how often the column was read for them. */
function evaluate(formula, type) {
  const [column] = parseColumns(`a ${type}`)
  let reads = 0
  const resolve = () => ({ type: column.type, evaluate: (value) => (reads++, value) })
  const compiled = compileExpression(formula, { names: ['a'], resolve })
  return {
    values: [compiled.evaluate(3), compiled.evaluate(null)].map((value) => value && Number(value)),
    reads,
  }
}

test.each([
  ['COALESCE', (inner) => `COALESCE(${inner}, CAST(NULL AS INT))`],
  ['NULLIF', (inner) => `NULLIF(${inner}, 0)`],
  ['CASE', (inner) => `CASE ${inner} WHEN 1 THEN 1 WHEN 3 THEN 3 END`],
  ['BETWEEN', (inner) => `CASE WHEN ${inner} BETWEEN SYMMETRIC 9 AND 1 THEN 3 END`],
  ['IN', (inner) => `CASE WHEN ${inner} IN (1, 2, 3) THEN 3 END`],
  ['IS DISTINCT FROM', (inner) => `CASE WHEN ${inner} IS DISTINCT FROM NULL THEN 3 END`],
])('the work on %s does not grow with its depth', (_, wrap) => {
  for (const type of ['INT', 'VARIANT']) {
    const deep = evaluate(nest(wrap), type)
    expect(deep.values).toEqual([3, null])
    expect(deep.reads).toBeLessThan(30)
  }
})

function throughViews(item, count) {
  const views = Array.from(
    { length: count },
    (_, at) => `CREATE VIEW v${at + 1} AS SELECT ${item} AS a FROM v${at};`,
  )
  const script =
    parseScript(`CREATE TABLE v0 (a BIGINT) WITH ('connector' = 'kafka'); ${views.join('\n')}
    INSERT INTO v0 SELECT a FROM v${count};`)
  const [insert] = script.inserts
  if (insert instanceof Error) throw insert
  return insert.query.items[0].formula
}

test('views that each use a column twice are evaluated once each', () => {
  const scope = rowScope(parseColumns('a BIGINT'))
  const { evaluate } = compileExpression(throughViews('a + a', LEVELS), scope)
  expect([1n, 3n].map((a) => evaluate({ a }))).toEqual([2n ** 60n, 3n * 2n ** 60n])
})

test('a text that doubles with each view, and a chain that is too deep, meet a limit', () => {
  const { evaluate } = compileExpression(
    throughViews('a || a', LEVELS),
    rowScope(parseColumns('a STRING')),
  )
  expect(caught(() => evaluate({ a: 'x' }))).toMatchObject({ code: 'LIMIT_EXCEEDED' })
  const chains = nest((inner) => `(${inner})${' + 1'.repeat(400)}`, 100)
  expect(caught(() => compileExpression(chains, rowScope()))).toMatchObject({
    code: 'LIMIT_EXCEEDED',
  })
})

test('odd arguments give a value or a clear error', () => {
  const valueOf = (text, row = {}) => compileExpression(text, rowScope()).evaluate(row)
  expect(valueOf('JSON_ARRAY(ASIN(i))', { i: 5 })).toBe('["NaN"]')
  expect(valueOf("TO_DATE(REPEAT('400', 4000000))")).toBeNull()
  expect(() => valueOf("X'01' = ARRAY[1]")).toThrow('cannot be compared')
  for (const type of ['CHAR', 'BINARY'])
    expect(() => valueOf(`CAST('a' AS ${type}(2147483647))`)).toThrow('over the limit')
  expect(() => valueOf("JSON_VALUE('{}', ROW(9223372036854775807))")).toThrow('a path is text')
})
