import { type ErrorCode, RowtailError } from '../errors.js'
import { lazy } from '../lazy.js'
import { maskSettings } from './mask-settings.js'

const CONTEXT = 60
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60]/

interface IndexedText {
  readonly text: string
  readonly lineStarts: readonly number[]
  readonly masked: () => string
}

/** A script's parser goes on after each broken statement, so one text may get thousands of errors. */
let latest: IndexedText | undefined

function indexText(text: string): IndexedText {
  if (latest?.text !== text) {
    const lineStarts = [0]
    for (const { 0: lineBreak, index } of text.matchAll(/\r\n|\r|\n/g))
      lineStarts.push(index + lineBreak.length)
    latest = { text, lineStarts, masked: lazy(() => maskSettings(text)) }
  }
  return latest
}

/** Where in a text the character at `at` stands, counted from 1. */
export function lineAndColumn(text: string, at: number): { line: number; column: number } {
  const { lineStarts } = indexText(text)
  let first = 0
  let last = lineStarts.length - 1
  while (first < last) {
    const middle = Math.ceil((first + last) / 2)
    if (lineStarts[middle]! <= at) first = middle
    else last = middle - 1
  }
  return { line: first + 1, column: Math.min(at, text.length) - lineStarts[first]! + 1 }
}

/** Whether the character at `at` may be a part of a secret, so that an error must not quote its word. */
export function mayBeSecret(sql: string, at: number): boolean {
  return indexText(sql).masked()[at] !== sql[at]
}

/** An error whose message shows the line of `sql` that holds `at`, with a caret under the place. */
export function sqlError(
  sql: string,
  at: number,
  reason: string,
  hint?: string,
  code: ErrorCode = 'INVALID_SQL',
): RowtailError {
  const { line, column } = lineAndColumn(sql, at)
  const masked = indexText(sql).masked()
  const before = masked.slice(at - Math.min(column - 1, CONTEXT), at)
  const [after] = masked.slice(at, at + CONTEXT + 1).split(/[\r\n]/)
  const indent = [...before].map((character) => (WIDE.test(character) ? '  ' : ' ')).join('')
  const error = new RowtailError(code, reason, { position: at, hint })
  error.message = [
    `line ${line}, column ${column}: ${reason}`,
    `  ${before}${after}`.replaceAll('\t', ' '),
    `  ${indent}^`,
    ...(hint === undefined ? [] : [hint]),
  ].join('\n')
  return error
}
