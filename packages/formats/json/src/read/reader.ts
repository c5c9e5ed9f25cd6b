import type { Column, Value } from '@rowtail/core'
import type { NoticeQueue, NumberMode } from '@rowtail/core/internal'
import type { JsonScanner } from './scanner.js'

/** Reads the value at the cursor and moves past it. */
export type Reader<T = Value> = (scanner: JsonScanner) => T

/** What a format's options decide about reading. */
export interface ReadSettings {
  readonly format: string
  readonly timestampStandard: 'SQL' | 'ISO-8601'
  readonly ignoreParseErrors: boolean
  readonly failOnMissingField: boolean
  /** Fail on a key that no column has, for a caller that then reads the object another way. */
  readonly failOnUnknownField?: boolean
  /** Whether the message itself described the types. A field that they lack is then kept, and a number that they would round does not fit. */
  readonly isDescribed?: boolean
  readonly notices: NoticeQueue | undefined
  /** For a reader that makes a scanner of its own. */
  readonly numberMode?: NumberMode | undefined
}

/** Where in the row a reader stands. */
export interface Place {
  /** The column path, with `[]` for any element. */
  readonly path: string
  /** How many JSON containers stand around the value. */
  readonly depth: number
}

/** Lets a producer's dialect read a field in its own way. `undefined` keeps the usual reader. */
export type FieldOverride = (column: Column, place: Place) => Reader | undefined
