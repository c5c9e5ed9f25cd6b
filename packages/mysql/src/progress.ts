import type { Row } from '@rowtail/core'
import type { Position } from './binlog/position.js'
import type { Catalog } from './schema/catalog.js'
import type { CapturedTable } from './schema/column-type.js'
import type { TableName } from './schema/table.js'

/** How far the first of the unread tables has been read. */
export interface PageCursor {
  /** The columns that order its pages. */
  readonly key: readonly string[]
  /** Their values in the last row, as the hexadecimal of what SELECT gave. */
  readonly after: readonly string[]
  readonly rows: number
}

/** All that a read needs to go on. It is JSON, and its parts stay the same objects while they do not change. */
export interface Progress {
  /** Where the binlog is to be read from. */
  readonly position: Position
  readonly catalog: Catalog
  /** The tables that the snapshot has still to read. */
  readonly unread: readonly TableName[]
  readonly cursor?: PageCursor | undefined
}

export interface RowChange {
  readonly before?: Row | undefined
  readonly after?: Row | undefined
}

export type MysqlEvent =
  /** `time` is in epoch milliseconds, and 0 in the snapshot. */
  | {
      readonly type: 'rows'
      readonly table: CapturedTable
      readonly changes: readonly RowChange[]
      readonly time: number
    }
  /** A table's columns from here on. `renamed` has both names of each column that was renamed. */
  | { readonly type: 'schema'; readonly table: CapturedTable; readonly renamed: readonly string[] }
  /** Rows are gone, with no event for each. */
  | { readonly type: 'truncate' | 'drop'; readonly table: readonly string[] }

/** Events, and the progress once all of them are written. */
export interface MysqlStep {
  readonly events: readonly MysqlEvent[]
  readonly progress: Progress
}
