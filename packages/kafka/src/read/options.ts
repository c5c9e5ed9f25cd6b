import type { KafkaRecord, Start, Stop } from '@rowtail/core'

/** Something that happened during a read, which goes on. */
export interface ReadEvent {
  /** `overtaken`: retention removed unread records. `corrupt`: a batch was damaged, and skipped. */
  readonly type: 'started' | 'disconnected' | 'reconnected' | 'overtaken' | 'notice' | 'corrupt'
  readonly message: string
  /** Set where the event is about one partition. */
  readonly topic?: string
  readonly partition?: number
}

export interface ReadOptions {
  /** Topic names, or a pattern to look for in them. */
  readonly topics: readonly string[] | RegExp
  /** Default: all. */
  readonly partitions?: readonly number[] | undefined
  readonly from: Start
  /** Without a stop, the read follows. */
  readonly until?: Stop | undefined
  /** Merges what the partitions hold at the start by time, as a start of `last` always does. It is slower. */
  readonly byTime?: boolean | undefined
  /** Milliseconds between looks for new partitions and topics, while following. 0 is never. Default: 30,000. */
  readonly discoveryInterval?: number | undefined
  /** Ends the read quietly. */
  readonly signal?: AbortSignal | undefined
  readonly onEvent?: ((event: ReadEvent) => void) | undefined
}

/** How far a read has come in one partition. */
export interface PartitionPosition {
  readonly topic: string
  readonly partition: number
  readonly start: bigint
  /** The offset after the last record handed over. */
  readonly next: bigint
  /** The latest known end of the log. */
  readonly end: bigint
  readonly stop: bigint | null
}

/** Batches of records, in order within each partition. It fetches only as fast as it is consumed. */
export interface Reader extends AsyncIterable<readonly KafkaRecord[]> {
  positions(): PartitionPosition[]
}
