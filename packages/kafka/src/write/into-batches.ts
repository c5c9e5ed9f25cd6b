import type { PlacedRecord } from '@rowtail/core'

/** Half of what a broker takes in one batch by default. */
const BATCH_BYTES = 512 * 1024
/** At least what a record or a header takes besides its content. */
const FRAMING_BYTES = 32

/** Sorts records by partition, and cuts each partition's into runs that a broker accepts. */
export function intoBatches(records: readonly PlacedRecord[]): PlacedRecord[][][] {
  const topics = new Map<string, { batches: PlacedRecord[][]; room: number }[]>()
  for (const record of records) {
    if (!topics.has(record.topic)) topics.set(record.topic, [])
    const queue = (topics.get(record.topic)![record.partition] ??= { batches: [], room: 0 })
    let size = FRAMING_BYTES + (record.key?.length ?? 0) + (record.value?.length ?? 0)
    for (const { key, value } of record.headers ?? [])
      size += FRAMING_BYTES + key.length + (value?.length ?? 0)
    if (size > queue.room) {
      queue.batches.push([])
      queue.room = BATCH_BYTES
    }
    queue.batches.at(-1)!.push(record)
    queue.room -= size
  }
  return [...topics.values()].flatMap((lanes) => Object.values(lanes).map(({ batches }) => batches))
}
