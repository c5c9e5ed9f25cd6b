import { type KafkaRecord, RowtailError, type Start, type Stop } from '@rowtail/core'
import { offsetFor } from '@rowtail/core/internal'

type Point = Extract<Start, { at: 'timestamp' | 'offsets' }>

/** Whether a record is at or after a point. Once one is, so is the rest of its partition. */
function reached(point: Point): (record: KafkaRecord) => boolean {
  if (point.at === 'offsets') return (record) => record.offset >= (offsetFor(point, record) ?? -1n)
  const passed = new Set<string>()
  return ({ topic, partition, timestamp }) => {
    if (timestamp >= point.timestamp) passed.add(`${partition} ${topic}`)
    return passed.has(`${partition} ${topic}`)
  }
}

/** Applies a start and a stop to records that can only be read from their beginning. */
export async function* selectRange<T extends KafkaRecord>(
  batches: AsyncIterable<readonly T[]> | Iterable<readonly T[]>,
  from: Start,
  until: Stop | undefined,
  wanted: (record: T) => boolean = () => true,
): AsyncGenerator<readonly T[], void> {
  if (from.at === 'group' || until?.at === 'group')
    throw new RowtailError('INVALID_OPTION', "a file has no group's offsets")
  const started =
    from.at === 'timestamp' || from.at === 'offsets' ? reached(from) : () => from.at !== 'latest'
  const stopped =
    until?.at === 'timestamp' || until?.at === 'offsets' ? reached(until) : () => false
  let last: T[] = []
  for await (const batch of batches) {
    const chosen = batch.filter((record) => wanted(record) && started(record) && !stopped(record))
    if (from.at !== 'last') {
      if (chosen.length > 0) yield chosen
      continue
    }
    last = last.concat(chosen)
    if (last.length > from.count * 2) last = newest(last, from.count)
  }
  if (from.at === 'last' && (last = newest(last, from.count)).length > 0) yield last
}

/** A capture lists one partition after another, so the newest are found by time, in a stable order. */
function newest<T extends KafkaRecord>(records: T[], count: number): T[] {
  const clocks = new Map<string, number>()
  const timed = records.map((record) => {
    const name = `${record.partition} ${record.topic}`
    clocks.set(name, Math.max(clocks.get(name) ?? -Infinity, record.timestamp))
    return { record, time: clocks.get(name)! }
  })
  return timed
    .sort((a, b) => a.time - b.time)
    .slice(Math.max(0, records.length - count))
    .map(({ record }) => record)
}
