import { stringify } from '@rowtail/json'
import { readScan, tableFactory, TopicTables } from '@rowtail/reader/internal'
import { oddJson, propertyRuns, recordOf } from '@rowtail/test-support'
import fc from 'fast-check'
import { expect, test } from 'vitest'

const seed = 1
/** Some of the searches below find too few of the generated records to rely on. */
const RARE = ['{"name":"abc"}', '{"a":"on\\nsale"}', '{"a":100,"name":"中文"}'].map((text) =>
  Buffer.from(text),
)
const values = fc
  .sample(oddJson, { seed, numRuns: Math.max(600, propertyRuns(3000)) })
  .map((value, at) => RARE[(at % 300) - 250] ?? value)
const extras = fc.sample(
  fc.noBias(
    fc.constantFrom(null, null, null, null, 'k', 'for SALE', '\u212aid', '{"k":"s\\u0061le"}'),
  ),
  { seed, numRuns: 2 * values.length },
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

/** A read takes no shortcut within its first 200 records, so reads of that size give the plain answer. */
const PLAIN_READ = 200

const chunks = (items, size) =>
  Array.from({ length: items.length / size }, (_, at) => items.slice(size * at, size * at + size))

async function answer({ where, grep, select, validateAll }, recordsPerRead) {
  const make = tableFactory({ format: 'json' }, {}, () => {})
  const base = make({ 'key.format': 'json' }, { keyIsGuessed: true })
  const tables = new TopicTables({ make, base, detect: {}, onNotice() {} })
  const found = { rows: [], failures: [], count: 0, skips: false }
  for (const own of chunks(records, recordsPerRead)) {
    const source = { read: () => Object.assign(chunks(own, 100), { positions: () => [] }) }
    const read = readScan({ source, tables, where, grep, select }, { needs: 'json', validateAll })
    for await (const batch of read) {
      for (const { decoded } of batch) {
        const { record, changes, failure } = decoded
        for (const { row, json } of changes)
          found.rows.push(`${record.offset} ${json ? Buffer.from(json) : stringify(row)}`)
        if (failure) found.failures.push(`${record.offset} ${failure.error.message}`)
      }
    }
    found.count += read.recordCount
    found.skips ||= read.warnings().some((warning) => warning.includes('did not validate'))
  }
  return found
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
  const plain = await answer(question, PLAIN_READ)
  const fast = await answer(question, records.length)
  const thorough = await answer({ ...question, validateAll: true }, records.length)
  expect(plain.rows.length).toBeGreaterThan(0)
  expect(plain.failures.length).toBeGreaterThan(records.length / 40)
  expect(thorough).toEqual(plain)
  expect(fast).toEqual({ ...plain, skips, failures: skips ? plain.failures.filter((failure) => fast.failures.includes(failure)) : plain.failures })
})
