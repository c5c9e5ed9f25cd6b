import { stringify } from '@rowtail/json'
import { TableReader } from '@rowtail/reader/internal'
import { createTable } from '@rowtail/table'
import { oddJson, recordOf } from '@rowtail/test-support'
import fc from 'fast-check'
import { expect, test } from 'vitest'

const seed = 1
const values = fc.sample(oddJson, { seed, numRuns: 4000 })
const extras = fc.sample(
  fc.noBias(
    fc.constantFrom(null, null, null, null, 'k', 'for SALE', '\u212aid', '{"k":"s\\u0061le"}'),
  ),
  { seed, numRuns: 8000 },
)

// As in a fetch, the values are views into one buffer.
const log = Buffer.concat(values)
let end = 0
const records = values.map(({ length }, at) => {
  const [key, header] = [extras[2 * at], extras[2 * at + 1]].map((text) =>
    at % 400 < 100 && text ? Buffer.from(text) : null,
  )
  return {
    ...recordOf(null),
    offset: BigInt(at),
    key,
    value: log.subarray(end, (end += length)),
    headers: header ? [{ key: 'why', value: header }] : [],
  }
})

async function answer(question, fast) {
  const table = createTable(
    { options: { format: 'json', 'key.format': 'json' } },
    { keyIsGuessed: true },
  )
  const batches = Array.from({ length: 40 }, (_, at) => records.slice(100 * at, 100 * at + 100))
  const reader = new TableReader(
    Object.assign(batches, { positions: () => [] }),
    { choose: () => table, untyped() {} },
    question,
  )
  const [rows, failures] = [[], []]
  for await (const batch of reader)
    for (const record of batch) {
      if (fast && reader.passesOver(record)) continue
      const { changes, failure } = reader.select(
        reader.filter(fast ? reader.skim(record) : reader.decode(record)),
      )
      for (const { row, json } of changes)
        rows.push(`${record.offset} ${json ? Buffer.from(json) : stringify(row)}`)
      if (failure) failures.push(`${record.offset} ${failure.error.message}`)
    }
  return {
    rows,
    failures,
    count: reader.count,
    skips: reader.doubts().some((doubt) => doubt.includes('did not validate')),
  }
}

// prettier-ignore
test.each([
  [{}, false], [{ select: 'a, name AS n, city.a AS c, `7`' }, false], [{ select: '*, a AS z' }, false],
  [{ where: 'a = 100' }, false], [{ where: "a = '100'" }, false], [{ where: "a = 'true'" }, false], [{ where: "a <> 'sale'" }, false], [{ where: "NOT a = 'sale'" }, false],
  [{ where: "a = 'sale' OR b IS NULL" }, false], [{ where: "LOWER(a) = 'sale'" }, false], [{ where: "key = 'k'" }, false], [{ where: "a LIKE '%48%'" }, false],
  [{ where: "a = 'sale'" }, true], [{ where: "'中文' = name", select: 'b' }, true], [{ where: "a IN ('SALE', '/', '😀')" }, true], [{ where: "name LIKE '%s_le%' AND b IS NULL" }, true],
  [{ where: "a[1] = '\"' OR a.name = 'é' OR b = 'X\n'" }, true],
  [{ grep: 'sale' }, true], [{ grep: 'KID' }, true], [{ grep: 'ski' }, true], [{ grep: '4821' }, true], [{ grep: '"name":"a' }, true], [{ grep: '中文' }, true], [{ grep: 'why=for' }, true],
  [{ grep: 'a/' }, true], [{ grep: 'nsale' }, true], [{ grep: 'sale', where: 'b IS NULL' }, true], [{ grep: 'É' }, false], [{ grep: '100' }, false], [{ grep: '\\u007f' }, false],
])('%j has the same answer on the fast path', async (question, skips) => {
  const [plain, fast, thorough] = [await answer(question, false), await answer(question, true), await answer({ ...question, thorough: true }, true)]
  expect(plain.rows.length).toBeGreaterThan(0)
  expect(plain.failures.length).toBeGreaterThan(100)
  expect(thorough).toEqual(plain)
  expect(fast).toEqual({ ...plain, skips, failures: skips ? plain.failures.filter((failure) => fast.failures.includes(failure)) : plain.failures })
})
