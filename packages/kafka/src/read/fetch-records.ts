import type { KafkaRecord } from '@rowtail/core'
import type { Client } from '../connection/client.js'
import { nameOf } from '../partitions.js'
import { decodeEntry } from '../wire/decode-batch.js'
import type { Cursor } from './cursor.js'
import { Fetcher, type FetchOptions, type Stretch } from './fetcher.js'

export interface FetchHooks extends FetchOptions {
  /** Asked between answers, and may throw. While it says yes, more cursors may still be added. */
  readonly expectsMore?: () => boolean
  /** Hears that all of a partition's records before `cursor.next` have been taken, and more asked for. */
  readonly onPassed?: (cursor: Cursor) => void
}

/** Batches are cut at about this many records, so that few are alive at once. */
const BATCH_RECORDS = 500

/** Reads cursors to their stops. Each batch is from one partition. */
export async function* fetchRecords(
  client: Client,
  cursors: readonly Cursor[],
  hooks: FetchHooks,
): AsyncGenerator<KafkaRecord[], void> {
  const { tell, expectsMore } = hooks
  const fetcher = new Fetcher(client, cursors, hooks)
  try {
    while (!client.closed) {
      const unfinished = expectsMore?.()
      const stretches = await fetcher.next()
      if (!stretches && !unfinished) return
      if (!stretches) await client.pause(250)
      for (const stretch of stretches ?? []) {
        for (const batch of decodeStretch(stretch, client.config.settings.checkCrcs, tell)) {
          if (client.closed) return
          yield batch
        }
        hooks.onPassed?.(stretch.cursor)
      }
    }
  } finally {
    fetcher.stop()
  }
}

function* decodeStretch(
  { cursor, from, entries }: Stretch,
  checkCrc: boolean,
  tell: FetchHooks['tell'],
): Generator<KafkaRecord[], void> {
  const { stop } = cursor
  let batch: KafkaRecord[] = []
  let reached = from
  for (const { bytes, next, hidden, damage } of entries) {
    if (stop !== null && reached >= stop) break
    if (next <= from) continue
    let records: KafkaRecord[] = []
    try {
      if (damage) throw new Error(damage)
      if (!hidden) records = decodeEntry(bytes, cursor, checkCrc)
    } catch (error) {
      const place = `offsets ${reached} to ${next - 1n} of ${nameOf(cursor)}`
      tell({
        type: 'corrupt',
        message: `skipped the batch with ${place}: ${(error as Error).message}`,
        topic: cursor.topic,
        partition: cursor.partition,
      })
    }
    const whole = (records[0]?.offset ?? from) >= from && (stop === null || next <= stop)
    for (const record of records) {
      if (!whole && (record.offset < from || (stop !== null && record.offset >= stop))) continue
      if (batch.push(record) < BATCH_RECORDS) continue
      cursor.next = record.offset + 1n
      yield batch
      batch = []
    }
    if (next > reached) reached = stop !== null && next > stop ? stop : next
  }
  cursor.next = reached
  if (batch.length > 0) yield batch
}
