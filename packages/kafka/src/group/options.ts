import type { KafkaRecord } from '@rowtail/core'
import type { TopicPartition } from '../partitions.js'
import type { ReadOptions } from '../read/options.js'
import type { GroupOffset } from '../write/options.js'

/** `from` applies to a partition only until Rowtail has made a commit for it. */
export interface ConsumeOptions extends Omit<ReadOptions, 'partitions'> {
  /** Go on even if the group has commits that Rowtail did not make. */
  readonly takeOverGroup?: boolean | undefined
}

/** The records of a member's partitions. They end when the group rebalances, or at their stops. */
export interface AssignedRead extends AsyncIterable<readonly KafkaRecord[]> {
  /** Where the work on each partition resumes. */
  readonly starts: readonly GroupOffset[]
  /** The stops of the partitions that have been read to them. */
  finished(): GroupOffset[]
  /** How far the partitions have moved since the last call, past the batches taken before this one and any transaction markers. */
  passed(): GroupOffset[]
}

/** A member's share of the partitions, from one rebalance to the next. */
export interface Assignment {
  readonly partitions: readonly TopicPartition[]
  /** Looks up the commits. With `replay` it reads from the earliest record, to rebuild state. */
  read(options?: { readonly replay?: boolean }): Promise<AssignedRead>
  commit(offsets: readonly GroupOffset[]): Promise<void>
}
