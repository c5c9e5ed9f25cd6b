import { type ErrorCode, RowtailError } from '../errors.js'
import { maskSettings } from './mask-settings.js'

const CONTEXT = 60
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60]/

/** Where in a text the character at `at` stands, counted from 1. */
export function lineAndColumn(text: string, at: number): { line: number; column: number } {
  const lines = text.slice(0, at).split(/\r\n|\r|\n/)
  return { line: lines.length, column: lines.at(-1)!.length + 1 }
}

/** Whether the character at `at` may be a part of a secret, so that an error must not quote its word. */
export function mayBeSecret(sql: string, at: number): boolean {
  const lineStart = at - lineAndColumn(sql, at).column + 1
  return maskSettings(sql, lineStart, at + 1).at(-1) !== sql[at]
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
  const lineStart = at - column + 1
  const lineEnd = at + /^[^\r\n]*/.exec(sql.slice(at))![0].length
  const text = maskSettings(sql, lineStart, lineEnd).replaceAll('\t', ' ')
  const from = Math.max(0, column - 1 - CONTEXT)
  const indent = [...text.slice(from, column - 1)].map((c) => (WIDE.test(c) ? '  ' : ' ')).join('')
  const error = new RowtailError(code, reason, { position: at, hint })
  error.message = [
    `line ${line}, column ${column}: ${reason}`,
    `  ${text.slice(from, column + CONTEXT)}`,
    `  ${indent}^`,
    ...(hint === undefined ? [] : [hint]),
  ].join('\n')
  return error
}
