import { crc32c, viewOf } from './crc.js'
import type { FetchedPartition } from './fetch.js'

/** One record batch, or one message of the older formats, still as bytes. */
export interface LogEntry {
  readonly bytes: Uint8Array
  /** The offset after its last record, even if compaction has removed that record. */
  readonly next: bigint
  /** That of the leader which wrote it, or -1. */
  readonly leaderEpoch: number
  /** Whether it is a transaction marker, or belongs to an aborted transaction. */
  readonly hidden: boolean
  /** The bits that name its compression, among others. */
  readonly attributes: number
  /** Why it cannot be trusted. Then `next` is the least that it can be. */
  readonly damage: string | undefined
}

/** Where the fields of a record batch stand. */
export const BATCH = {
  length: 8,
  leaderEpoch: 12,
  magic: 16,
  crc: 17,
  attributes: 21,
  lastOffsetDelta: 23,
  firstTimestamp: 27,
  maxTimestamp: 35,
  producerId: 43,
  producerEpoch: 51,
  firstSequence: 53,
  count: 57,
  records: 61,
} as const

export const TRANSACTIONAL = 0x10
const CONTROL = 0x20

/** Where the attributes stand in a message of the older formats. */
const MESSAGE_ATTRIBUTES = 17
const SMALLEST_MESSAGE = 26

/**
 * Cuts a partition's bytes into whole entries. A batch's CRC is checked here, since its header
 * decides where reading goes on and what is hidden.
 */
export function splitLog(
  { log, aborted }: Pick<FetchedPartition, 'log' | 'aborted'>,
  checkCrc: boolean,
): LogEntry[] {
  const view = viewOf(log)
  const upcoming = aborted.toSorted((a, b) => Number(b.firstOffset - a.firstOffset))
  const aborting = new Set<bigint>()
  const entries: LogEntry[] = []
  for (let at = 0; at + BATCH.crc <= log.length;) {
    const end = at + 12 + Math.max(0, view.getInt32(at + BATCH.length))
    if (end > log.length) break
    const isBatch = log[at + BATCH.magic] === 2
    // An old message carries the offset of the last one inside it.
    let last = view.getBigInt64(at)
    let attributes = log[at + MESSAGE_ATTRIBUTES] ?? 0
    let hidden = false
    let damage: string | undefined
    if (end - at < (isBatch ? BATCH.records : SMALLEST_MESSAGE)) {
      damage = 'it is shorter than its header'
    } else if (isBatch) {
      let delta = view.getInt32(at + BATCH.lastOffsetDelta)
      if (checkCrc && crc32c(view, at + BATCH.attributes, end) !== view.getInt32(at + BATCH.crc)) {
        damage = 'its CRC does not match'
        // Either field may be the damaged one, and the smaller cannot skip a sound batch.
        delta = Math.min(delta, view.getInt32(at + BATCH.count) - 1)
      }
      last += BigInt(Math.max(0, delta))
      attributes = view.getInt16(at + BATCH.attributes)
      if (attributes & (TRANSACTIONAL | CONTROL)) {
        while (upcoming.length > 0 && upcoming.at(-1)!.firstOffset <= last)
          aborting.add(upcoming.pop()!.producerId)
        const producer = view.getBigInt64(at + BATCH.producerId)
        hidden = (attributes & CONTROL) !== 0 || aborting.has(producer)
        if (attributes & CONTROL) aborting.delete(producer)
      }
    }
    // After a wrong length nothing lines up, so it is left to the broker to find the next entry.
    if (entries.at(-1)?.damage && (damage || !isBatch)) break
    const leaderEpoch = isBatch && !damage ? view.getInt32(at + BATCH.leaderEpoch) : -1
    entries.push({
      bytes: log.subarray(at, end),
      next: last + 1n,
      leaderEpoch,
      hidden,
      attributes,
      damage,
    })
    at = end
  }
  return entries
}
