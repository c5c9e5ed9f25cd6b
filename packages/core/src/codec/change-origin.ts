import type { Row, Value } from '../values/value.js'

/**
 * Where the changes of a CDC message came from. `--state` and pipelines read this, and know nothing of any
 * one producer. A format leaves out what its messages do not say.
 */
export interface ChangeOrigin {
  /** The table's name in parts, such as `['shop', 'orders']`. */
  readonly table?: readonly string[] | undefined
  /** The columns of its primary key. Those that an event names hold for the table's later rows too. */
  readonly keyColumns?: readonly string[] | undefined
  /** A number that grows along the database's log. It orders the changes of different partitions. */
  readonly position?: bigint | undefined
  /** When the database made the change, in ISO 8601 and UTC. It orders changes that have no position. */
  readonly time?: string | undefined
  /** When the producer saw the change, in the same form. */
  readonly captureTime?: string | undefined
  /**
   * What a row may leave out. Where this is not said, a column that a row lacks is NULL.
   *
   * - `nothing`: a row has every column, so one that it lacks has been dropped from the table.
   * - `nulls`: the columns that are NULL.
   * - `unchanged`: in an update, the columns that keep their values.
   * - `nulls-and-unchanged`: both. A column that only the old row has is the one that became NULL.
   * - `all-but-key`: the producer has cut this row down to its key.
   */
  readonly omits?:
    'nothing' | 'nulls' | 'unchanged' | 'nulls-and-unchanged' | 'all-but-key' | undefined
  /** For a wide-column store: an insert, like an update, sets only the columns that are not NULL in its row. */
  readonly writesCells?: boolean | undefined
  /** For a store of documents, which have no fixed columns: the field that identifies one. */
  readonly documentId?: string | undefined
  /** The comments and default values that the message gives for its columns, by their names. */
  readonly columnDetails?:
    | ReadonlyMap<
        string,
        {
          readonly comment?: string | undefined
          readonly default?: boolean | number | bigint | string | undefined
        }
      >
    | undefined
  /**
   * Finds the primary key's columns in the record's key. `key` is its row or its JSON array, if it is one.
   * An empty row says that the key does not identify a row, and `undefined` that only its bytes do.
   * Default: a key that is a row holds just those columns.
   */
  readKey?(this: void, key: Value | undefined): Row | undefined
}

/** A table's name from its parts, of which any but the last may be missing. */
export function tableName(...parts: readonly (Value | undefined)[]): string[] | undefined {
  if (typeof parts.at(-1) !== 'string') return undefined
  const named = parts.filter((part) => typeof part === 'string')
  // A name that stands alone may hold its schema too.
  return named.length === 1 ? named[0]!.split('.') : named
}

/** A list of key columns, unless it is NULL or empty. */
export function keyColumnNames(list: Value | undefined): string[] | undefined {
  return Array.isArray(list) && list.length > 0 ? (list as string[]) : undefined
}

/** A time from a message's metadata, unless it is NULL. */
export function timeOf(value: Value | undefined): string | undefined {
  return typeof value === 'string' ? value : undefined
}
