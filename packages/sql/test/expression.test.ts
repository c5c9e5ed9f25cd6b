import { parseColumns } from '@rowtail/core'
import { compileCondition, compileExpression, rowScope } from '@rowtail/sql'
import { expect, test } from 'vitest'

const scope = rowScope(
  parseColumns(
    'big BIGINT, money DECIMAL(20,2), note STRING, nothing INT, `timestamp` TIMESTAMP(3), weight FLOAT',
  ),
)
const row = {
  big: 9007199254740993n,
  money: '123456789012345678.91',
  note: 'a.c',
  nothing: null,
  timestamp: '2024-01-31T12:00:00.000',
  weight: 3.14,
}
const value = (text) => compileExpression(text, scope).evaluate(row)

test.each([
  ['big + 1', 9007199254740994n],
  ['big = 9007199254740992', false],
  ["big = '9007199254740993'", true],
  ['money + 0.01', '123456789012345678.92'],
  ['money > 123456789012345678.90', true],
  ['1 / 3.0', '0.333333'],
  ['2 + 3 * -4', -10],
  ['weight = 3.14', true],
  ['nothing = NULL', null],
  ['nothing > 1 AND FALSE', false],
  ['nothing > 1 OR FALSE', null],
  ['1 NOT IN (2, nothing)', null],
  ['NOT nothing BETWEEN 1 AND 2', null],
  ["note LIKE 'a._'", true],
  ["'abc' LIKE note", false],
  [`'${'a'.repeat(200)}' LIKE '${'%a'.repeat(30)}%b'`, false],
  ["CASE WHEN nothing IS NULL THEN 'none' ELSE CAST(big / 0 AS STRING) END", 'none'],
  ["timestamp + INTERVAL '1' MONTH", '2024-02-29T12:00:00.000'],
  ["timestamp BETWEEN '2024-01-31' AND TIMESTAMP '2024-01-31 12:00:00'", true],
  ['TO_TIMESTAMP_LTZ(1709296200, 0)', '2024-03-01T12:30:00.000Z'],
  ["TO_TIMESTAMP('soon')", null],
])('%s', (text, expected) => {
  expect(value(text)).toBe(expected)
})

test.each([
  ['notee', "Did you mean 'note'?"],
  ['UPER(note)', "Did you mean 'UPPER'?"],
  ['COUNT(*)', 'Use Flink'],
  ['big == 1', "SQL compares with one '='"],
  ["big > 'many'", 'expected a number'],
  ['big AND TRUE', 'expected a condition, found BIGINT'],
  ['big * big', 'out of range'],
  ['big / 0', 'division by zero'],
  [`${'('.repeat(600)}1${')'.repeat(600)}`, 'limit of 512'],
  [Array(600).fill('1').join('+'), 'limit of 512'],
])('%s is refused', (text, message) => {
  expect(() => value(text)).toThrow(message)
})

test.each([
  ['id = 9007199254740993 AND price * 2 > 39.7', true],
  ["user.tags[2] = 'b' AND user['age'] IN (30)", true],
  ['exact > 0.1 AND exact * 100 > exact * 9', true],
  ["at > TIMESTAMP '2024-01-01 00:00:00'", true],
  ['absent IS NULL AND COALESCE(absent, price) = 19.9', true],
  ['user > 1 OR at > 1', false],
])('without columns, %s', (text, expected) => {
  const loose = {
    id: 9007199254740993n,
    price: 19.9,
    exact: '0.10000000000000000001',
    at: '2024-03-01 12:30:00',
    user: { age: 30, tags: ['a', 'b'] },
  }
  expect(compileCondition(text, rowScope())(loose)).toBe(expected)
})

test('a period that starts with an interval is refused', () => {
  const formula =
    "(INTERVAL '1' DAY, DATE '2024-01-01') OVERLAPS (DATE '2024-01-01', DATE '2024-01-02')"
  expect(() => compileExpression(formula, rowScope([]))).toThrow('a period starts with a time')
})
