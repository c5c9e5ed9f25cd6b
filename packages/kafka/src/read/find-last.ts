import type { Client } from '../connection/client.js'
import { listOffsets } from '../offsets.js'
import { nameOf } from '../partitions.js'
import { type Cursor, cursorAt } from './cursor.js'
import { fetchRecords } from './fetch-records.js'

/** What is known of the end of one partition, newest first. */
interface Tail {
  readonly range: Cursor
  /** Everything from this offset on has been looked at. */
  from: bigint
  /** How far before the stop each record stands. */
  readonly distances: number[]
  readonly timestamps: number[]
  taken: number
}

/** How many records with old timestamps are looked behind, at a partition's end. */
const MOST_STRAGGLERS = 1000

/**
 * Where each partition must start for the ranges to hold their `count` newest records. Offsets do
 * not tell, since compaction and transactions leave gaps, so it reads backward in growing steps.
 */
export async function findLast(
  client: Client,
  ranges: readonly Cursor[],
  count: number,
): Promise<bigint[]> {
  if (ranges.reduce((sum, { start, stop }) => sum + stop! - start, 0n) <= count) {
    return ranges.map(({ start }) => start)
  }
  const tails = ranges.map((range): Tail => ({
    range,
    from: range.stop!,
    distances: [],
    timestamps: [],
    taken: 0,
  }))
  let short = count > 0 ? tails.filter(hasMore) : []
  for (let step = BigInt(Math.ceil((2 * count) / ranges.length)); short.length > 0; step *= 4n) {
    await extend(client, short, step)
    const cutoff = takeNewest(tails, count)
    const open = tails.filter(
      (tail) =>
        hasMore(tail) &&
        tail.taken < count &&
        tail.timestamps.length - tail.taken < count + MOST_STRAGGLERS,
    )
    // The time index tells whether a newer record stands behind those that have been seen.
    const newer = await listOffsets(
      client,
      cutoff < 0 ? [] : open.map(({ range }) => range),
      cutoff + 1,
    )
    short = open.filter(
      ({ taken, timestamps, from }, i) =>
        taken === timestamps.length || ((newer[i] ?? -1n) >= 0n && newer[i]! < from),
    )
  }
  return tails.map(({ range, distances, taken }) => range.stop! - BigInt(distances[taken - 1] ?? 0))
}

async function extend(client: Client, tails: readonly Tail[], step: bigint): Promise<void> {
  const found = new Map(tails.map((tail) => [nameOf(tail.range), { tail, pairs: [] as number[] }]))
  const cursors = tails.map((tail) => {
    const { range, from: stop } = tail
    tail.from = stop - step > range.start ? stop - step : range.start
    return cursorAt(range, tail.from, range.end, stop)
  })
  for await (const batch of fetchRecords(client, cursors, { tell: () => {} })) {
    const { tail, pairs } = found.get(nameOf(batch[0]!))!
    for (const { offset, timestamp } of batch)
      pairs.push(timestamp, Number(tail.range.stop! - offset))
  }
  for (const { tail, pairs } of found.values()) {
    while (pairs.length > 0) {
      tail.distances.push(pairs.pop()!)
      tail.timestamps.push(pairs.pop()!)
    }
  }
}

function hasMore({ from, range }: Tail): boolean {
  return from > range.start
}

/**
 * Gives each partition as many records as it has among the newest, and the oldest time of those. It
 * takes them from its end, so that its share has no hole before what follows it.
 */
function takeNewest(tails: readonly Tail[], count: number): number {
  const times = Float64Array.from(tails.flatMap(({ timestamps }) => timestamps)).sort()
  const cutoff = times[Math.max(0, times.length - count)] ?? -1
  let left = count
  for (const tail of tails)
    left -= tail.taken = tail.timestamps.filter((time) => time > cutoff).length
  for (const tail of tails) {
    const tied = Math.min(left, tail.timestamps.filter((time) => time === cutoff).length)
    tail.taken += tied
    left -= tied
  }
  return cutoff
}
