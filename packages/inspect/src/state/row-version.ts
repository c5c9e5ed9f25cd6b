import type { ChangeOrigin, KafkaRecord } from '@rowtail/core'
import type { DecodedRecord } from '@rowtail/table'
import type { Image } from './row-changes.js'

/** Where a change stands in its table's history. Offsets order one partition, and nothing orders two. */
export interface Stamp {
  readonly partition: number
  /** Its place in the order of reading. */
  readonly sequence: number
  /** From the surest to the least sure: the database's log position, its time, and Kafka's. */
  readonly clocks: readonly (bigint | string | number | undefined)[]
}

/** One record, with what orders and explains its changes. */
export interface StampedRecord {
  readonly decoded: DecodedRecord
  /** Only a changelog's record has one. */
  readonly origin: ChangeOrigin | undefined
  readonly stamp: Stamp
}

/** One row as a change left it. */
export interface RowVersion extends Image {
  readonly decoded: DecodedRecord
  readonly stamp: Stamp
  /** The row that it was before its key changed, which another partition may have yet to show. */
  readonly former?: (() => RowVersion | undefined) | undefined
}

export function stampOf(
  { partition, timestamp }: KafkaRecord,
  origin: ChangeOrigin | undefined,
  sequence: number,
): Stamp {
  const kafkaTime = timestamp === -1 ? undefined : timestamp
  return { partition, sequence, clocks: [origin?.position, origin?.time, kafkaTime] }
}

/** Whether one change happened before another. `undefined` where nothing tells. */
export function happenedBefore(one: Stamp, other: Stamp): boolean | undefined {
  if (one.partition === other.partition) return one.sequence < other.sequence
  for (const [index, clock] of one.clocks.entries()) {
    const second = other.clocks[index]
    if (clock !== undefined && second !== undefined && clock !== second) return clock < second
  }
  return undefined
}
