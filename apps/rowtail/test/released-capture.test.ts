import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { rowtail } from './run.js'

// Release 0be5972 wrote this capture from a real broker, and printed these lines for it.
const fixture = (name) => join(import.meta.dirname, 'fixtures', name)
const tail = (...args) => rowtail(['tail', '--file', fixture('version-1.capture'), ...args])

test('a version 1 capture gives the lines that its release gave', () => {
  const expected = readFileSync(fixture('version-1.jsonl'), 'utf8').trim().split('\n')
  const { status, stdout } = tail()
  expect(status).toBe(0)
  // A line may gain fields at its end.
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line, i) => line.slice(0, expected[i].length - 1)),
  ).toEqual(expected.map((line) => line.slice(0, -1)))
})

test('a version 1 capture is copied byte for byte', () => {
  expect(tail('--output', 'capture').stdout).toBe(
    readFileSync(fixture('version-1.capture'), 'utf8'),
  )
})
