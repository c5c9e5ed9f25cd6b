import { isDeepStrictEqual } from 'node:util'
import {
  formatType,
  parseColumns,
  parseType,
  type Row,
  RowtailError,
  type SqlType,
  toFloat,
  type Value,
} from '@rowtail/core'
import { lazy } from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import { compileExpression, rowScope } from '@rowtail/sql'
import type { Evaluation } from '../oracle.js'
import type { Wire } from '../question.js'
import { exactFloats, fromWire, rowType } from '../wire.js'
import { COLUMNS } from './edge-values.js'
import type { Generated } from './generate.js'

export const TABLE: string = Object.entries(COLUMNS)
  .map(([name, [type]]) => `${name} ${type}`)
  .join(', ')
const columns = parseColumns(TABLE)

interface Outcome {
  readonly value?: Value
  readonly error?: string
  /** Whether a notice said that Flink differs. */
  readonly told: boolean
}

/** What Rowtail makes of an expression. Without a type, it refused it. */
export interface Ours {
  readonly type?: SqlType
  readonly refusal?: string | undefined
  readonly outcomes: readonly Outcome[]
}

export function rowsOf(rows: readonly Wire[]): Row[] {
  return rows
    .map((wire) => fromWire(wire, rowType(columns)) as Row)
    .map((row) => ({ ...row, f: row.f === null ? null : toFloat(row.f as number) }))
}

export function evaluateHere(text: string, rows: readonly Row[], timeZone: string): Ours {
  let [told, refusal] = [false, undefined as string | undefined]
  const attempt = <T>(work: () => T): T | string => {
    try {
      return work()
    } catch (error) {
      if (error instanceof RowtailError) return error.reason
      throw new Error(`${text} crashed`, { cause: error })
    }
  }
  const options = {
    timeZone,
    onDifference: () => (told = true),
    onRefusal: (reason: string) => (refusal = reason),
  }
  const compiled = attempt(() => compileExpression(text, rowScope(columns), options))
  if (typeof compiled === 'string') return { refusal: compiled, outcomes: [] }
  const outcomes = rows.map((row): Outcome => {
    told = false
    const result = attempt(() => ({ value: compiled.evaluate(row) }))
    return typeof result === 'string' ? { error: result, told } : { ...result, told }
  })
  return { type: compiled.type, refusal, outcomes }
}

/** Rowtail tracks neither NOT NULL nor the length of text, and Flink no precision of a TIME. */
const shapeOf = (type: SqlType): string =>
  formatType(type)
    .replace(/ NOT NULL|(?<=TIME)\(\d\)/g, '')
    .replace(/(?:VAR)?CHAR\(\d+\)/g, 'STRING')
    .replace(/(?:VAR)?BINARY\(\d+\)/g, 'BYTES')

function agree(ours: Value, flink: Value, type: SqlType): boolean {
  if (ours instanceof Uint8Array && flink instanceof Uint8Array)
    return Buffer.compare(ours, flink) === 0
  if (typeof ours !== 'string' || typeof flink !== 'string' || !('precision' in type))
    return isDeepStrictEqual(exactFloats(ours, type), flink)
  const trimmed = (text: string): string => text.replace(/(\.\d*[1-9])0+|\.0+(?!\d)/, '$1')
  return trimmed(ours) === trimmed(flink)
}

/** The kinds of difference that docs/sql.md lists, and agreement. */
export type Verdict =
  | 'same'
  | 'told by a notice'
  | 'overflow fails here'
  | 'a part fails on one side only'
  | 'last bits of a double'
  | 'Flink skips a second cast to one length'
  | 'refused by both'
  | 'refused by name here'
  | 'refusal foretold'
  | "Flink's planner crashes"
  | `UNLISTED ${string}`

const OVERFLOW = /out of range|digits before the point|(?:DECIMAL.*, found "-?(?:NaN|Infinity)")/

const RECAST_AFTER_CASE = /^CAST\((?:LOWER|UPPER)\(CAST\(\w+ AS (CHAR\(\d+\))\)\) AS \1\)$/

export function judge(
  { text, parts }: Generated,
  ours: Ours,
  flink: Evaluation,
  rows: readonly Row[],
  zone: string,
): Verdict {
  const inner = lazy(() => parts.map((part) => evaluateHere(part, rows, zone)))
  const partFails = (at: number): boolean =>
    inner().some(
      ({ type, outcomes }) => !type || outcomes[at]!.error !== undefined || outcomes[at]!.told,
    )
  if (!ours.type && ours.refusal!.endsWith('is not supported')) return 'refused by name here'
  if ('refused' in flink) {
    if (ours.refusal !== undefined) return ours.type ? 'refusal foretold' : 'refused by both'
    if (
      /^java\.lang\.(?:ClassCastException|NullPointerException|AssertionError)/.test(flink.refused)
    )
      return "Flink's planner crashes"
    // Flink computes what is constant while it plans.
    return rows.every((_, at) => partFails(at) || ours.outcomes[at]!.error !== undefined)
      ? 'refused by both'
      : `UNLISTED Flink refuses it: ${flink.refused.slice(0, 200)}`
  }
  const isError = (answer: Wire | { error: string }): answer is { error: string } =>
    answer !== null && typeof answer === 'object' && 'error' in answer
  if (!ours.type) {
    if (inner().some(({ outcomes }) => outcomes.every(({ error }) => error)))
      return 'a part fails on one side only'
    if (OVERFLOW.test(ours.refusal!) || ours.refusal!.includes('expected DECIMAL'))
      return 'overflow fails here'
    return flink.values.every((answer) => answer === null || isError(answer))
      ? 'refused by both'
      : `UNLISTED refused here: ${ours.refusal}`
  }
  const type = parseType(flink.type)
  if (ours.refusal !== undefined && !inner().some(({ refusal }) => refusal))
    return `UNLISTED Flink accepts it, against: ${ours.refusal}`
  if (shapeOf(type) !== shapeOf(ours.type))
    return `UNLISTED ${shapeOf(ours.type)} here, ${shapeOf(type)} in Flink`
  const verdicts = flink.values.map((answer, at): Verdict => {
    const { value, error, told } = ours.outcomes[at]!
    const theirs = isError(answer) ? undefined : fromWire(answer as Wire, type)
    if (value === undefined || theirs === undefined ? value === theirs : agree(value, theirs, type))
      return 'same'
    if (told) return 'told by a notice'
    if (
      OVERFLOW.test(error ?? '') ||
      (text.includes('TRY_CAST') && value === null && partFails(at))
    )
      return 'overflow fails here'
    if (partFails(at)) return 'a part fails on one side only'
    if (
      typeof value === 'number' &&
      type.kind === 'DOUBLE' &&
      /^(?:POWER|EXP|LN|LOG|A?SIN|A?COS|A?TAN|COT)/.test(text) &&
      Math.abs(value / (theirs as number) - 1) < 1e-15
    )
      return 'last bits of a double'
    // Java 17 does not always print the fewest digits that tell a number apart.
    if (
      /^CAST/.test(text) &&
      /^-?\d\.\d+E\d+$/.test(value as string) &&
      Math.fround(Number(value)) === Math.fround(Number(theirs))
    )
      return 'last bits of a double'
    // Flink takes a CHAR(n) to be n long, even after LOWER or UPPER has made it longer.
    if (RECAST_AFTER_CASE.test(text) && (theirs as string).startsWith(value as string))
      return 'Flink skips a second cast to one length'
    const used = Object.entries(rows[at]!).filter(([name]) =>
      new RegExp(`\\b${name}\\b`).test(text.replace(/'.*?'/g, '')),
    )
    const spelled = (own: Value): string =>
      typeof own === 'number' ? (Object.is(own, -0) ? '-0' : String(own)) : stringify(own)
    return `UNLISTED ${error ?? spelled(value!)} here, ${JSON.stringify(answer).slice(0, 160)} in Flink, for ${used.map(([name, own]) => `${name}=${spelled(own)}`).join(' ')} in ${zone}`
  })
  return (
    verdicts.find((verdict) => verdict.startsWith('UNLISTED')) ??
    verdicts.find((verdict) => verdict !== 'same') ??
    'same'
  )
}
