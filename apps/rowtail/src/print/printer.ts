import type { Change } from '@rowtail/core'
import type { DecodedRecord } from '@rowtail/table'

export type Output = 'jsonl' | 'csv' | 'table' | 'row'

/** Collects changes as text. */
export interface Printer {
  add(decoded: DecodedRecord, change: Change): void
  take(): Uint8Array | string
  /** What follows the last change. */
  finish?(): string
}
