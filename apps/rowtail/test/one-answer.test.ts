// A search has one answer, whoever asks and wherever a record stands. ROWTAIL_SEED and ROWTAIL_SEARCHES make a
// longer run of it.
//
// A read takes its first 200 records the plain way, and the rest through its fast paths. So each file here
// holds the same records twice: once early, and once late.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { json, stringify } from '@rowtail/json'
import { readRows } from '@rowtail/reader'
import { openScan } from '@rowtail/reader/internal'
import { propertyRuns } from '@rowtail/test-support'
import { afterAll, describe, expect, test } from 'vitest'
import { RunningQuery } from '../src/screen/state/running-query.js'
import { exportLines } from '../src/screen/viewer/export-lines.js'
import { rowtail, scratchFile } from './run.js'
import { sampleRecords, sampleSearches } from './searches.js'

const seed = Number(process.env.ROWTAIL_SEED ?? 1)
const searchCount = Number(process.env.ROWTAIL_SEARCHES ?? propertyRuns(100))
/** Starting the command is slow, so only one search in this many goes through it. */
const COMMAND_STEP = 15
const EARLY = 200

const folder = mkdtempSync(join(tmpdir(), 'rowtail-test-'))
afterAll(() => rmSync(folder, { recursive: true }))

function writeCapture(format) {
  const records = sampleRecords(format, seed, EARLY)
  const lines = [...records, ...records].map((record, offset) =>
    JSON.stringify({ topic: 't', partition: 0, offset, timestamp: 1709296200000, ...record }),
  )
  const file = join(folder, `${format}.capture`)
  writeFileSync(file, ['{"rowtail":"capture","version":1}', ...lines, ''].join('\n'))
  return file
}

const flagsOf = (options) =>
  Object.entries(options).flatMap(([name, value]) =>
    value === undefined ? [] : `--${name}=${value}`,
  )

const linesOf = (text) => text.split('\n').filter(Boolean)

/** A printed line as `readRows` gives its change, where a long number is a string. */
function changeOf(line) {
  const [{ row: printed }] = json().decode(Buffer.from(line))
  return `${printed.offset} ${printed.kind} ${stringify(printed.row)}`
}

async function fromLibrary(options) {
  const answer = { changes: [], records: 0 }
  for await (const { record, changes, failure } of readRows(options)) {
    expect(failure).toBeUndefined()
    answer.records++
    for (const { kind, row } of changes)
      answer.changes.push(`${record.offset} ${kind} ${stringify(row)}`)
  }
  return answer
}

/** Types the search at the screen's prompt, and exports what it finds. */
async function fromScreen({ where, grep, ...options }) {
  const scan = await openScan(options, { onNotice() {} })
  const listener = { onChange() {}, onRemark() {} }
  const running = new RunningQuery(scan, { search: { where, text: grep } }, listener)
  await running.reader.done
  expect(running.reader.error).toBeUndefined()
  const path = scratchFile('export.jsonl')
  await exportLines(running, path, scan)
  await scan.close()
  return linesOf(readFileSync(path, 'utf8'))
}

function fromCommand(...args) {
  const { status, stdout, stderr } = rowtail(args)
  expect(status, stderr).toBe(0)
  return linesOf(stdout)
}

/** The early half of an answer and the late one, with the same offsets. */
function halvesOf(changes) {
  const parts = changes.map((change) => change.match(/^(\d+)(.*)$/s))
  const half = (isLate) =>
    parts
      .filter(([, offset]) => Number(offset) >= EARLY === isLate)
      .map(([, offset, rest]) => `${offset % EARLY}${rest}`)
  return { early: half(false), late: half(true) }
}

describe.each([
  ['json', searchCount],
  // Its messages take no fast path, and what it adds is updates of which only one half passes.
  ['debezium-json', searchCount / 3],
])('in %s', (format, count) => {
  const file = writeCapture(format)
  const searches = sampleSearches(seed, Math.ceil(count))

  test('readRows and the screen give one answer, early and late', async () => {
    let selective = 0
    for (const search of searches) {
      const options = { file, format, ...search }
      const { changes } = await fromLibrary(options)
      const { early, late } = halvesOf(changes)
      expect(late, JSON.stringify(search)).toEqual(early)
      expect((await fromScreen(options)).map(changeOf), JSON.stringify(search)).toEqual(changes)
      expect(changes.join(), JSON.stringify(search)).not.toContain('[object Object]')
      if (early.length > 0 && early.length < EARLY / 2) selective++
    }
    // Searches that find nothing would agree whatever the reader did.
    expect(selective).toBeGreaterThan(searches.length / 3)
  }, 600_000)

  test('the pipe and check give that answer too', async () => {
    let asked = 0
    for (const search of searches) {
      if (asked > searches.length / COMMAND_STEP + 1) break
      const options = { file, format, ...search }
      const { changes, records } = await fromLibrary(options)
      if (changes.length === 0) continue
      asked++
      const piped = fromCommand('tail', ...flagsOf(options))
      const checkFlags = flagsOf({ ...options, select: undefined })
      const [checked] = fromCommand('check', '--output=json', ...checkFlags)
      expect(piped.map(changeOf), JSON.stringify(search)).toEqual(changes)
      expect(piped, JSON.stringify(search)).toEqual(await fromScreen(options))
      expect(JSON.parse(checked), JSON.stringify(search)).toMatchObject({
        records,
        rows: changes.length,
      })
    }
    expect(asked).toBeGreaterThan(1)
  }, 600_000)
})
