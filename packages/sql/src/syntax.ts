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

/** Something in a script that Rowtail accepts and Flink does not. */
export interface Refusal {
  readonly reason: string
  readonly fix: string
  readonly column?: string | undefined
}

/** A `CREATE TABLE`, with any `LIKE` and `ALTER TABLE` applied. */
export interface TableStatement extends TableSchema {
  /** With its catalog and database, where they were given. */
  readonly name: string
  readonly options: Readonly<Record<string, string>>
  /** Where each option (`option x`) and column (`column x`) stands in the script, and the table (``). */
  readonly places: ReadonlyMap<string, number>
  /** Why Flink would not parse it. */
  readonly refusals?: readonly Refusal[]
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
  /** From an `OPTIONS` hint on the target. */
  readonly options?: Readonly<Record<string, string>> | undefined
  /** The script's tables and settings as they stand at this statement. */
  readonly scope?: Pick<Script, 'tables' | 'settings'>
  readonly refusals?: readonly Refusal[]
  /** A view or a subquery is merged into it, so that it reads from a table. */
  readonly query:
    | { readonly kind: 'values'; readonly rows: readonly (readonly Formula[])[] }
    | {
        readonly kind: 'select'
        readonly items: readonly SelectItem[]
        readonly from: string
        readonly alias: string | undefined
        readonly where: Formula | undefined
        /** From an `OPTIONS` hint on the table that it reads. */
        readonly options?: Readonly<Record<string, string>> | undefined
      }
}

export type Query = InsertStatement['query']
export type Select = Query & { readonly kind: 'select' }

/** A `CREATE VIEW`. Its query is an error if it is more than a map and a filter of one table. */
export interface ViewStatement {
  readonly name: string
  readonly query: Query | RowtailError
}

/** The statements of a script that Rowtail understands. */
export interface Script {
  readonly sql: string
  readonly tables: readonly TableStatement[]
  readonly views?: readonly ViewStatement[]
  /** The statements that only select. */
  readonly queries?: readonly Query[]
  /** The tables that could not be read, which are for other connectors or dialects or need Flink, with why. */
  readonly passedOver?: ReadonlyMap<string, RowtailError>
  /** From `SET`. */
  readonly settings: Readonly<Record<string, string>>
  /** One that Rowtail cannot run is the error that says why, which matters only to a caller that runs it. */
  readonly inserts: readonly (InsertStatement | RowtailError)[]
}
