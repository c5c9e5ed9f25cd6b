import type {
  Change,
  Column,
  DecodedMessage,
  KafkaRecord,
  MessageEvent,
  Notice,
  Row,
  RowtailError,
  Value,
} from '@rowtail/core'

/** How far event time has come. */
export interface Watermark {
  /** As a value of the watermark's column, or `null` while there is none yet. */
  readonly time: string | null
  /** The partition whose own watermark is the lowest. */
  readonly heldBy: { readonly topic: string; readonly partition: number } | undefined
}

/** All that became of one record. */
export interface DecodedRecord {
  readonly record: KafkaRecord
  readonly changes: readonly Change[]
  /** The columns of these rows, where they are declared or the message describes them. */
  readonly columns: readonly Column[] | undefined
  /** The key's own row, where there is a key format. */
  readonly key: Row | undefined
  /** The key's one value, where its format is one such as `long`. */
  readonly bareKey?: Value | undefined
  /** The value as its format read it, with the format's metadata. */
  readonly message: DecodedMessage | undefined
  readonly event: MessageEvent | undefined
  readonly notices: readonly Notice[]
  /** In a stream of a table with a watermark: the watermark when the record arrived. */
  readonly watermark?: Watermark
  /** Whether the event time of one of its rows is at or before that watermark. */
  readonly late?: boolean
  /** Why the record has no rows, and which of its two halves is to blame. */
  readonly failure: { readonly error: RowtailError; readonly part: 'key' | 'value' } | undefined
}
