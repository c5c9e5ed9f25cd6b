import {
  type Columns,
  type Format,
  type Notice,
  parseColumns,
  type SchemaSource,
} from '@rowtail/core'
import { parseSchema, type TableSchema } from '@rowtail/sql'
import type { Options } from './sort-options.js'

/** A table, without the SQL around it. */
export interface TableDefinition {
  readonly name?: string | undefined
  /**
   * As text, all that may stand between the brackets of a `CREATE TABLE`. Without columns, each
   * message describes itself.
   */
  readonly columns?: Columns | TableSchema | undefined
  /** The `WITH` options. Only the format is required. */
  readonly options: Options
  /** What `SET` would set, such as `table.local-time-zone`. */
  readonly settings?: Options | undefined
}

/** What a table needs from its surroundings. */
export interface TableEnvironment {
  /** Hears the notices of `decode`. */
  readonly onNotice?: ((notice: Notice) => void) | undefined
  /** What `${env:NAME}` in an option looks up. Without it, such text is left as it is. */
  readonly env?: Readonly<Record<string, string | undefined>> | undefined
  /** Formats that the table may name, beside Rowtail's own. */
  readonly formats?: readonly Format[] | undefined
  /** Replaces the schema registry. */
  readonly schemaSource?: SchemaSource | undefined
  /** Whether `key.format` is only a guess, so that a key which does not fit it is no failure. */
  readonly keyIsGuessed?: boolean | undefined
  /** Whether a computed column with an unknown function is NULL, with a warning, or an error. Default: `null`. */
  readonly unknownFunctions?: 'null' | 'error' | undefined
}

export function schemaOf(columns: TableDefinition['columns']): TableSchema | undefined {
  if (columns === undefined) return undefined
  if (typeof columns === 'string') return parseSchema(columns)
  if ('columns' in columns && Array.isArray(columns.columns)) return columns as TableSchema
  const physical = parseColumns(columns as Columns).map((column) => ({
    kind: 'physical' as const,
    ...column,
  }))
  return { columns: physical, primaryKey: undefined, watermark: undefined }
}
