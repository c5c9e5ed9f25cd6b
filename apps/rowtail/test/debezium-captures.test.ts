import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { json } from '@rowtail/json'
import { describe, expect, test } from 'vitest'
import { rowtail, scratchFile } from './run.js'

const fixture = (name) => join(import.meta.dirname, 'fixtures/debezium', name)
const captures = readdirSync(fixture('.')).flatMap(
  (name) => /^(\w+)-(\w+)\.(\w+)\.jsonl\.gz$/.exec(name)?.slice(0, 4).join(' ') ?? [],
)

const trimmed = (text) => text.replace(/(?<=\d)(?:(\.\d*[1-9])0*|\.0+)(?=Z?$)/, '$1')
const hex = (base64) => Buffer.from(base64, 'base64').toString('hex')
const bits = (base64) => BigInt(`0x0${Buffer.from(base64, 'base64').reverse().toString('hex')}`)
const element = (item) => (item === null ? 'NULL' : /^$|,/.test(item) ? `"${item}"` : item)

/** For each of the databases' types: our value and theirs, in one spelling. */
const SPELLINGS = [
  [/\[\]$/, (ours) => `{${ours.map(element)}}`, String],
  [/^bytea/, (ours) => `\\x${hex(ours)}`, String],
  [/binary|blob/, hex, (theirs) => theirs.toLowerCase()],
  [/^bit\(1\)/, Number, Number],
  [/^bit/, bits, (theirs) => BigInt(`${theirs.length === 10 ? '0b' : '0x'}${theirs}`)],
  [/^bool/, (ours) => (ours ? 't' : 'f'), String],
  [/^(?:real|double|float)/, Number, Number],
  [/^money/, String, (theirs) => theirs.replace(/[$,]/g, '')],
  [/^point/, ({ x, y }) => `(${x},${y})`, String],
  [
    /^(?:time|date|numeric|decimal)/,
    (ours) => trimmed(`${ours}`.replace('T', ' ').replace('Z', '')),
    (theirs) => trimmed(theirs.replace(/\+00$/, '')),
  ],
  [/^/, String, String],
]

/** What Debezium does not carry: an offset, months, and with no schema every logical type. */
const isLost = (type, config) =>
  /^(?:interval|time with time zone)/.test(type) ||
  (config === 'noschema' && /^(?:numeric|money|date|time)/.test(type))
/** The values that arrive as something else. */
const isChanged = (type, theirs) =>
  (type === 'numeric' && theirs === 'NaN') ||
  /^0000/.test(/^(?:date|time|year)/.test(type) && theirs) ||
  (/bigint.*unsigned/.test(type) && BigInt(theirs) >= 2n ** 63n)

const rowsOf = (stdout) =>
  stdout
    .split('\n')
    .filter(Boolean)
    .map((line) => json().decode(Buffer.from(line))[0].row)

describe.each(captures.map((text) => text.split(' ')))('%s', (name, database, config, table) => {
  const input = gunzipSync(readFileSync(fixture(name)))
  const run = (...args) => rowtail([...args, '--file', '-'], { input })
  let inferredSql
  function inferred() {
    inferredSql ??= run('infer').stdout
    return ['--table', scratchFile('t.sql', inferredSql)]
  }
  const final = JSON.parse(readFileSync(fixture(`final/${database}.${table}.json`), 'utf8'))

  test('--state equals the table, or says why it may not', () => {
    for (const flags of [[], inferred()]) {
      const { status, stdout, stderr } = run('tail', '--state', ...flags)
      expect(status).toBe(0)
      if (config === 'unwrap' && (table === 'staging' || table === 'visits')) {
        expect(stderr).toMatch(
          table === 'staging' ? /TRUNCATE leaves no trace/ : /records have no key/,
        )
        continue
      }
      const columns = Object.entries(final.columns).filter(([, type]) => !isLost(type, config))
      const order = (row) =>
        (final.key.length > 0 ? final.key : ['page', 'visitor']).map((column) => row[column]).join()
      const sorted = (rows) => rows.sort((a, b) => order(a).localeCompare(order(b)))
      const [ours, theirs] = [sorted(rowsOf(stdout).map(({ row }) => row)), sorted(final.rows)]
      const spell = (rows, side) =>
        rows.map((row, index) =>
          columns.map(([column, type]) => {
            const expected = theirs[index]?.[column]
            if (row[column] === null && expected === null) return null
            return expected && isChanged(type, expected)
              ? 'changed'
              : [column, SPELLINGS.find(([pattern]) => pattern.test(type))[side](row[column])]
          }),
        )
      expect(spell(ours, 1)).toEqual(spell(theirs, 2))
    }
  })

  test('the inferred table gives the same changes', () => {
    const spell = (value) =>
      value instanceof Object
        ? Object.entries(value)
            .flatMap(([key, item]) => (item === null ? [] : [[key, spell(item)]]))
            .sort()
        : trimmed(String(value))
    const changes = (...flags) =>
      rowsOf(run('tail', ...flags).stdout).map(({ kind, row, offset }) => [
        kind,
        offset,
        spell(row),
      ])
    expect(changes(...inferred())).toEqual(changes())
  })
})
