import type { KafkaRecord } from '@rowtail/core'
import type { Client } from '../connection/client.js'
import { type Cursor, cursorAt, hasMoreToFetch } from './cursor.js'
import { fetchRecords } from './fetch-records.js'
import type { FetchOptions } from './fetcher.js'
import type { ReadEvent } from './options.js'

/** One partition's records that wait for their turn. */
interface Queue {
  readonly cursor: Cursor
  readonly batches: AsyncGenerator<KafkaRecord[], void>
  records: KafkaRecord[]
  at: number
}

const BATCH_RECORDS = 500
/** What the answers for all partitions may hold together, unless each would get under the least. */
const SHARED_BYTES = 16 * 1024 * 1024
const LEAST_BYTES = 16 * 1024

const timeOf = ({ records, at }: Queue): number => records[at]!.timestamp

/**
 * Reads what the cursors have before them now, oldest first, and leaves them after it. It holds
 * two answers a partition, however many records there are, and never reorders a partition.
 */
export async function* mergeByTime(
  client: Client,
  cursors: readonly Cursor[],
  { tell, ...rest }: FetchOptions,
): AsyncGenerator<KafkaRecord[], void> {
  const ranges = cursors.map((cursor) => {
    const { start, end, stop } = cursor
    const last = stop !== null && stop < end ? stop : end
    return cursorAt(cursor, start, end, last < start ? start : last)
  })
  const share = Math.ceil(SHARED_BYTES / ranges.filter(hasMoreToFetch).length)
  const partitionBytes = Math.min(
    client.config.settings.partitionFetchBytes,
    Math.max(LEAST_BYTES, share),
  )
  const options = { ...rest, tell: oncePerOutage(tell), partitionBytes }
  const queues = cursors.map((cursor, i): Queue => ({
    cursor,
    batches: fetchRecords(client, [ranges[i]!], options),
    records: [],
    at: 0,
  }))

  await Promise.all(queues.map(refill))
  // Newest first, so that the next to go is at the end.
  const waiting = queues
    .filter(({ records }) => records.length > 0)
    .sort((a, b) => timeOf(b) - timeOf(a))
  let batch: KafkaRecord[] = []
  for (let queue = waiting.pop(); queue && !client.closed; queue = waiting.pop()) {
    const record = queue.records[queue.at++]!
    queue.cursor.next = record.offset + 1n
    if (batch.push(record) === BATCH_RECORDS) {
      yield batch
      batch = []
    }
    if (queue.at === queue.records.length) await refill(queue)
    if (queue.records.length > 0) insert(waiting, queue)
  }
  if (client.closed) return
  cursors.forEach((cursor, i) => {
    const { stop: reached } = ranges[i]!
    Object.assign(cursor, ranges[i], {
      next: reached,
      ahead: reached,
      end: cursor.end,
      stop: cursor.stop,
    })
  })
  if (batch.length > 0) yield batch
}

async function refill(queue: Queue): Promise<void> {
  queue.records = (await queue.batches.next()).value ?? []
  queue.at = 0
}

function insert(waiting: Queue[], queue: Queue): void {
  let at = waiting.length
  for (; at > 0 && timeOf(waiting[at - 1]!) < timeOf(queue); at--) waiting[at] = waiting[at - 1]!
  waiting[at] = queue
}

/** Each partition is fetched apart, and so each would report the same outage. */
function oncePerOutage(tell: FetchOptions['tell']): FetchOptions['tell'] {
  let troubled = 0
  return (event: ReadEvent) => {
    if (event.type === 'disconnected' && troubled++ > 0) return
    if (event.type === 'reconnected' && --troubled > 0) return
    tell(event)
  }
}
