import { isPassing, isUnknownTopic } from '../connection/broker-error.js'
import type { Client } from '../connection/client.js'
import { EARLIEST, listOffsets } from '../offsets.js'
import { existingPartitions, nameOf, type TopicPartition } from '../partitions.js'
import { type Cursor, cursorAt } from './cursor.js'
import type { ReadOptions } from './options.js'

const LONGEST_TIMER = 2 ** 31 - 1

/** Adds cursors for partitions that appear, until the client closes. As in Flink, they start at the earliest. */
export async function discover(
  client: Client,
  initial: readonly TopicPartition[],
  cursors: Cursor[],
  { topics, partitions, discoveryInterval = 30_000, onEvent }: ReadOptions,
): Promise<void> {
  const known = new Set(initial.map(nameOf))
  while (discoveryInterval > 0 && !client.closed) {
    await client.pause(Math.min(discoveryInterval, LONGEST_TIMER))
    try {
      const fresh = (await existingPartitions(client, topics)).filter(
        (found) => !known.has(nameOf(found)) && (partitions?.includes(found.partition) ?? true),
      )
      if (fresh.length === 0) continue
      const firsts = await listOffsets(client, fresh, EARLIEST)
      fresh.forEach((partition, i) => {
        known.add(nameOf(partition))
        cursors.push(cursorAt(partition, firsts[i]!, firsts[i]!, null))
      })
      onEvent?.({ type: 'notice', message: `now also reading ${fresh.map(nameOf).join(', ')}` })
    } catch (error) {
      if (!isPassing(error) && !isUnknownTopic(error)) throw error
    }
  }
}
