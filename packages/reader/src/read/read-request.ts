import type { Change, KafkaRecord } from '@rowtail/core'
import type { DecodedRecord } from '@rowtail/table'
import type { ChangePair } from '../changelog/pair-changes.js'
import type { DetectionListener } from '../detect/topic-tables.js'

/** Which records a read keeps. A record must pass all of these. */
export interface Criteria {
  /** A SQL condition, which each change passes or fails by itself. */
  readonly where?: string | undefined
  /** Texts that the record must hold, in any letter case. */
  readonly texts?: readonly string[] | undefined
  /** The bytes of its key. */
  readonly key?: Uint8Array | undefined
  /** Keeps only the records that fail. */
  readonly failuresOnly?: boolean | undefined
}

/** What a consumer wants of a read. How that is found is the read's own business. */
export interface ReadRequest extends Criteria {
  /** A SQL list of expressions, which makes a new row of each change. */
  readonly select?: string | undefined
  /** The read ends after this many changes, or for `records` after this many records. */
  readonly limit?: number | undefined
  /**
   * How much of a record the consumer looks at. The less it needs, the less is built.
   *
   * - `message`, the default: all of it, with the message as its format read it.
   * - `values`: only its changes' rows.
   * - `json`: only those rows as JSON. A change may then have that text as `json`, in place of its
   *   values. The text lasts until the next result.
   */
  readonly needs?: 'message' | 'values' | 'json' | undefined
  /** Whether every record must be validated, even one whose bytes show that it is not wanted. */
  readonly validateAll?: boolean | undefined
  /** Whether each result has its `pairs`. */
  readonly withPairs?: boolean | undefined
  /** Takes in every record. The criteria, the list and the limit then apply to the rows that it is left with. */
  readonly fold?: Fold | undefined
  /** The most records in one batch of results, for a consumer that must stay responsive. */
  readonly maxBatchSize?: number | undefined
  /** Hears what detection finds. Default: the scan's notices do, and a topic that cannot be read is an error. */
  readonly detection?: DetectionListener | undefined
}

/** Something that turns a changelog into its current rows. */
export interface Fold {
  apply(
    decoded: DecodedRecord,
    primaryKey: readonly string[] | undefined,
    untyped: DecodedRecord | undefined,
  ): void
  rows(): readonly DecodedRecord[]
}

/** What became of one record. */
export interface ReadResult {
  /** The record, with the changes that were kept and the fields that were selected. */
  readonly decoded: DecodedRecord
  /** Whether it is a part of the answer. Any other result only has something to tell, such as its failure. */
  readonly matched: boolean
  /** Its kept changes again, with each update whole. They are there only on request. */
  readonly pairs?: readonly ResultPair[] | undefined
}

/** A change to one row. An update has both its halves here, even where only one of them passed. */
export interface ResultPair {
  /** With the selected fields. */
  readonly selected: ChangePair<Change>
  /** With all of the row's fields. */
  readonly whole: ChangePair<Change>
  /** The columns of those whole rows, where they are known. */
  readonly columns: DecodedRecord['columns']
  /** Those of the selected halves that are a part of the answer. */
  readonly kept: readonly Change[]
}

/** The results of some records. Each is worked out when it is asked for, and they can be gone through once. */
export interface ResultBatch extends Iterable<ReadResult> {
  /** All the records, those that are not wanted too. */
  readonly records: readonly KafkaRecord[]
  /** Whether they end what the source gave at once, so that the next may be long in coming. */
  readonly isLast: boolean
}
