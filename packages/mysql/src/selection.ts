import type { TableName } from './schema/table.js'

/** What the options' patterns say of a table. */
export interface TableSelection {
  wants(this: void, id: TableName): boolean
  /** The column that pages a table with no primary key. */
  keyColumnOf(this: void, id: TableName): string | undefined
}
