// Java has two pattern languages, and Flink uses both: `java.time`'s, and the older one of `SimpleDateFormat`.
// Names and weeks are those of a JVM whose locale is English (US).
import { RowtailError } from '@rowtail/core'
import { Untranslatable } from '../evaluate/operand.js'

export type Dialect = 'time' | 'simple'

/** A run of one letter. */
export interface Field {
  readonly letter: string
  readonly width: number
}

/** Text, a field, or an optional section. */
export type Piece = string | Field | Piece[]

// prettier-ignore
export const MONTHS: readonly string[] = ['January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', 'September', 'October', 'November', 'December']
// prettier-ignore
export const DAYS: readonly string[] = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday']

// prettier-ignore
const WIDEST: Readonly<Record<string, number>> = {
  G: 5, u: 19, y: 19, Y: 19, D: 3, M: 5, L: 5, d: 2, Q: 5, q: 5, w: 2, W: 1, E: 5, e: 5, c: 5, F: 1, a: 1, h: 2, K: 2,
  k: 2, H: 2, m: 2, s: 2, S: 9, A: 19, n: 19, N: 19, V: 2, v: 4, z: 4, O: 4, X: 5, x: 5, Z: 5, p: 19, g: 19, B: 5,
}

export const isField = (piece: Piece): piece is Field =>
  typeof piece === 'object' && 'letter' in piece

/** `supported` holds the letters that the caller knows. */
export function parsePattern(pattern: string, dialect: Dialect, supported: string): Piece[] {
  const invalid = (why: string): RowtailError =>
    new RowtailError('INVALID_VALUE', `the date pattern '${pattern}' is not valid: ${why}`)
  const open: Piece[][] = [[]]
  for (const [piece, quoted, letter] of pattern.matchAll(
    /'((?:[^']|'')+)'|''|([a-zA-Z])\2*|[^]/g,
  )) {
    const into = open.at(-1)!
    if (letter !== undefined) {
      const known =
        dialect === 'time'
          ? piece.length <= (WIDEST[letter] ?? 0)
          : /[GyYMLwWDdFEuaHkKhmsSzZ]/.test(letter) || /^X{1,3}$/.test(piece)
      if (!known)
        throw invalid(`'${piece}' is no field. Text stands in single quotes, doubled in SQL`)
      if (!supported.includes(letter)) throw new Untranslatable(`the date pattern '${piece}'`)
      into.push({ letter, width: piece.length })
    } else if (piece === "'") throw invalid('a quote is not closed')
    else if (piece.startsWith("'")) into.push((quoted ?? piece).replaceAll("''", "'"))
    else if (dialect === 'simple' || !/[[\]{}#]/.test(piece)) into.push(piece)
    else if (piece === '[') into.push(open[open.push([]) - 1]!)
    else if (piece === ']' && open.length > 1) open.pop()
    else throw invalid(`'${piece}' stands alone`)
  }
  return open[0]!
}
