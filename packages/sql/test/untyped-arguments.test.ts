import { RowtailError } from '@rowtail/core'
import { exactNumber } from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import { compileExpression, rowScope } from '@rowtail/sql'
import { expect, test } from 'vitest'
import { functionForms } from '../src/functions/catalog.js'

const row = {
  o: { inner: { city: 'Leeds' }, list: [{ k: 1 }] },
  list: [{ k: 1 }, [{ k: 2 }], exactNumber('12345678901234567.89')],
  n: exactNumber('12345678901234567.89'),
}

const evaluate = (text) => compileExpression(text, rowScope()).evaluate(row)

test('a nested object becomes text in the form of a MAP', () => {
  expect(evaluate('CAST(o AS STRING)')).toBe('{inner={city=Leeds}, list=[{k=1}]}')
  expect(evaluate("ARRAY_JOIN(list, ';')")).toBe('{k=1};[{k=2}];12345678901234567.89')
})

test('no function loses the content of an object, a list or a long number', () => {
  const values = ['o', 'list', 'n', "'%s'", '1']
  const lists = values
    .flatMap((a) => [
      [a],
      ...values.flatMap((b) => [
        [a, b],
        [a, b, b],
      ]),
    ])
    .filter((args) => args.some((arg) => Object.hasOwn(row, arg)))
  let results = 0
  for (const name of [...functionForms().keys()].filter((own) => /^\w+$/.test(own))) {
    for (const args of lists) {
      const call = `${name}(${args.join(', ')})`
      try {
        const value = evaluate(call)
        if (value !== null) results++
        // The second is what a `String` object looks like where it is taken for a row.
        expect(stringify(value), call).not.toMatch(/\[object \w+\]|"0":"1"|\b0=1\b/i)
      } catch (error) {
        expect(error, call).toBeInstanceOf(RowtailError)
      }
    }
  }
  expect(results).toBeGreaterThan(1000)
})

test.each([
  ['0.000000123456789012345678', 'v + 0', '0.000000123456789012345678'],
  ['1.000000000000000001', 'v - 1', '0.000000000000000001'],
  ['0.1234567890123456789012', 'v * 2', '0.2469135780246913578024'],
  ['0.1234567890123456789012', 'v * v', '0.01524157875323883675048681628113153483936144'],
  ['0.1234567890123456789012', 'v / 4 * 4 = v', 'true'],
  [
    '123456789012345678901',
    '1 / v',
    '0.0000000000000000000081000000729000006634053960363970749259',
  ],
  ['18446744073709551615.5', 'v / 2', '9223372036854775807.75'],
  ['20000000000000000000000', 'v / 2', '10000000000000000000000'],
  ['20000000000000000000000', '0 / v', '0'],
  ['123456789012345678901', 'v + short', '123456789012345678902.5'],
  ['123456789012345678901', 'GREATEST(v, short) = v', 'true'],
  ['123456789012345678901', 'ARRAY_SORT(ARRAY[v, 9])', '[9,123456789012345678901]'],
  ['10.12345678901234567890123', 'ARRAY_MAX(list)', '10.12345678901234567890123'],
  ['1.000000000000000001', 'MOD(v, 1)', '0.000000000000000001'],
  [`${'9'.repeat(50)}.125`, 'v + 1 - 1', `${'9'.repeat(50)}.125`],
  [`${'9'.repeat(50)}.125`, 'ROUND(v, 2)', `${'9'.repeat(50)}.13`],
])('arithmetic keeps every digit of %s in %s', (digits, formula, expected) => {
  const { evaluate } = compileExpression(formula, rowScope())
  const v = exactNumber(digits)
  const list = [exactNumber('9.12345678901234567890123'), v, 2]
  expect(stringify(evaluate({ v, short: 1.5, list }))).toBe(expected)
})
