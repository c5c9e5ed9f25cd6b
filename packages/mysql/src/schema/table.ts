/** A column as MySQL declares it. It is stored with a job's state, so it holds only JSON. */
export interface MysqlColumn {
  readonly name: string
  /** In lower case, with one name for each type's synonyms, and `text` and `blob` for all their sizes. */
  readonly type: string
  /** The first number in brackets: a length, a precision or a width. */
  readonly length?: number | undefined
  readonly scale?: number | undefined
  readonly unsigned?: boolean | undefined
  readonly charset?: string | undefined
  /** Of an ENUM or a SET. */
  readonly labels?: readonly string[] | undefined
  readonly nullable: boolean
  readonly comment?: string | undefined
}

export type TableName = readonly [database: string, table: string]

export interface MysqlTable {
  readonly id: TableName
  /** What a new text column takes. */
  readonly charset: string
  readonly columns: readonly MysqlColumn[]
  readonly primaryKey: readonly string[]
  /** Whether an index may have added hidden columns after these. */
  readonly hidesColumns?: boolean | undefined
  /** Whether a foreign key changes its rows, which leaves no trace in the binlog. */
  readonly cascades?: boolean | undefined
}

/** Names of columns ignore case on every server. */
export const sameColumn = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase()

export const quoteName = (name: string): string => `\`${name.replaceAll('`', '``')}\``
export const quoteTable = (id: TableName): string => id.map(quoteName).join('.')
