import type { LedPartition } from '../partitions.js'

export const UNKNOWN_LEADER = -1
export const DELETED = -2

/** The state of a read in one partition. */
export interface Cursor {
  readonly topic: string
  readonly partition: number
  topicId: string | undefined
  /** A node, `UNKNOWN_LEADER` or `DELETED`. */
  leader: number
  leaderEpoch: number
  /** The epoch in which the log was last seen to reach `ahead`, or -1. */
  readEpoch: number
  /** Whether the leader has changed since, so that the log may have been cut back. */
  suspect: boolean
  start: bigint
  /** The offset after the last record handed over. */
  next: bigint
  /** The offset to fetch, which runs ahead of `next`. */
  ahead: bigint
  end: bigint
  stop: bigint | null
  /** How many times the usual fetch size it needs, where an answer held nothing whole and new. */
  appetite: number
}

export function cursorAt(
  { topic, topicId, partition, leader, leaderEpoch }: LedPartition,
  start: bigint,
  end: bigint,
  stop: bigint | null,
): Cursor {
  const place = {
    topic,
    topicId,
    partition,
    leader,
    leaderEpoch,
    readEpoch: leaderEpoch,
    suspect: false,
  }
  return { ...place, start, next: start, ahead: start, end, stop, appetite: 1 }
}

export function hasMoreToFetch({ ahead, stop }: Cursor): boolean {
  return stop === null || ahead < stop
}
