import type { RowtailError } from '../errors.js'

/** What a notice is about. Codes are stable; messages are for people and may change. */
export type NoticeCode =
  | 'AMBIGUOUS_BYTES'
  | 'AMBIGUOUS_SCHEMA'
  | 'ARRAY_ROWS'
  | 'AS_WRITTEN'
  | 'BLANK_LINE'
  | 'DUPLICATE_KEY'
  | 'EMPTY_AS_NULL'
  | 'ENUM_SYMBOL'
  | 'EXPRESSION'
  | 'FRAMING'
  | 'LOGICAL_TYPE'
  | 'MESSAGE_SKIPPED'
  | 'MISSING_BEFORE'
  | 'NO_COLUMN'
  | 'NO_ROW'
  | 'NULL_KEY'
  | 'NULL_VALUE'
  | 'NUMBER_FORM'
  | 'NUMERIC_BOOLEAN'
  | 'OLD_ROW_MERGED'
  | 'PARTIAL_ROW'
  | 'PRECISION_KEPT'
  | 'SCHEMA_WRAPPER'
  | 'SEVERAL_ROWS'
  | 'SNAPSHOT_ROW'
  | 'UNKNOWN_FIELD'
  | 'UNSET_FIELD'
  | 'UNWRAPPED'
  | 'STORED_FORM'
  | 'TIME_FORM'
  | 'TIMESTAMP_ZONE'
  | 'TRAILING_BYTES'
  | 'VALUE_SKIPPED'

/** Something worth knowing about a message that did decode: mostly, that Flink would differ. */
export interface Notice {
  readonly code: NoticeCode
  /** What was found, and what Flink would do with it. */
  readonly message: string
  /** The column's path, with `[]` for any element. */
  readonly column?: string
  /** What to do about it, where the usual advice for its code would not fit this cause. */
  readonly fix?: string
}

/** Raises a notice. `flink` completes the sentence "Flink ...". */
export type Notify = (code: NoticeCode, found: string, flink?: string, fix?: string) => void

/**
 * Holds the notices of one message until it has decoded. A message that fails raises none, and a
 * callback never runs while a scanner is in use. Without a callback there is no queue.
 */
export class NoticeQueue {
  /** By their code and column. */
  private pending = new Map<string, Notice>()
  private readonly deliver: (notice: Notice) => void

  constructor(deliver: (notice: Notice) => void) {
    this.deliver = deliver
  }

  /** A function that raises notices about a column, or about the whole message. */
  about(column?: string): Notify {
    return (code, found, flink, fix) => {
      // One message can repeat a fault a million times, in an array.
      const key = column === undefined ? code : `${code} ${column}`
      if (this.pending.has(key)) return
      const message = flink === undefined ? found : `${found}; Flink ${flink}`
      this.pending.set(key, {
        code,
        message,
        ...(column !== undefined && { column }),
        ...(fix && { fix }),
      })
    }
  }

  clear(): void {
    if (this.pending.size > 0) this.pending = new Map()
  }

  flush(): void {
    const { pending } = this
    if (pending.size === 0) return
    this.clear()
    for (const notice of pending.values()) this.deliver(notice)
  }
}

/** Says that `ignore-parse-errors` turned a value into NULL. */
export function noteSkippedValue(notify: Notify | undefined, error: RowtailError): null {
  notify?.('VALUE_SKIPPED', `read as NULL under 'ignore-parse-errors': ${error.reason}`)
  return null
}

/** Says that `ignore-parse-errors` dropped a message, or a part of one. */
export function noteSkippedMessage(notify: Notify | undefined, error: RowtailError): void {
  notify?.('MESSAGE_SKIPPED', `skipped under 'ignore-parse-errors': ${error.message}`)
}
