import type { RowtailError, SqlType, Value } from '@rowtail/core'

/** An expression. `at` is where it starts in the SQL text. Operators are calls too. */
export type Expression = { readonly at: number } & (
  | { readonly kind: 'literal'; readonly value: Value; readonly type: SqlType }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'field'; readonly of: Expression; readonly name: string }
  | {
      readonly kind: 'cast'
      readonly of: Expression
      readonly type: SqlType
      readonly lenient: boolean
    }
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly Expression[] }
)

/** An expression with the text that it came from, which errors quote. */
export interface Formula {
  readonly expression: Expression
  /** The expression as it was written. */
  readonly text: string
  /** The whole script. */
  readonly sql: string
}

/** A column of a `CREATE TABLE`. */
export type ColumnDefinition = { readonly name: string; readonly comment?: string | undefined } & (
  | { readonly kind: 'physical'; readonly type: SqlType }
  | {
      readonly kind: 'metadata'
      readonly type: SqlType
      readonly key: string
      readonly virtual: boolean
    }
  | { readonly kind: 'computed'; readonly formula: Formula }
)

/** What stands between the brackets of a `CREATE TABLE`. */
export interface TableSchema {
  readonly columns: readonly ColumnDefinition[]
  readonly primaryKey: readonly string[] | undefined
  readonly watermark: { readonly column: string; readonly formula: Formula } | undefined
}

/** A `CREATE TABLE`, with any `LIKE` applied. */
export interface TableStatement extends TableSchema {
  /** With its catalog and database, where they were given. */
  readonly name: string
  readonly options: Readonly<Record<string, string>>
  /** Where each option (`option x`) and column (`column x`) stands in the script, and the table (``). */
  readonly places: ReadonlyMap<string, number>
}

/** One item after `SELECT`. Without a formula it is `*`. */
export interface SelectItem {
  readonly formula: Formula | undefined
  readonly alias?: string | undefined
}

/** An `INSERT INTO`. */
export interface InsertStatement {
  readonly at: number
  readonly target: string
  readonly columns: readonly string[] | undefined
  readonly query:
    | { readonly kind: 'values'; readonly rows: readonly (readonly Formula[])[] }
    | {
        readonly kind: 'select'
        readonly items: readonly SelectItem[]
        readonly from: string
        readonly alias: string | undefined
        readonly where: Formula | undefined
      }
}

/** The statements of a script that Rowtail understands. */
export interface Script {
  readonly sql: string
  readonly tables: readonly TableStatement[]
  /** From `SET`. */
  readonly settings: Readonly<Record<string, string>>
  /** One that Rowtail cannot run is the error that says why, which matters only to a caller that runs it. */
  readonly inserts: readonly (InsertStatement | RowtailError)[]
}
