import type { Change } from '@rowtail/core'
import type { DecodedRecord } from '@rowtail/table'

export type Output = 'jsonl' | 'csv' | 'table' | 'row'

/** Collects changes as text. */
export interface Printer {
  add(decoded: DecodedRecord, change: Change): void
  /** How many bytes wait to be taken, where they may be taken at any time. */
  readonly size?: number
  take(): Uint8Array | string
  /** What follows the last change. */
  finish?(): string
}
