import type { Client } from '../connection/client.js'
import { groupBy, ledPartitionsOf, nameOf } from '../partitions.js'
import { logBounds, newestTimes } from './log-bounds.js'

/** How much a topic holds. */
export interface TopicSize {
  /** Its ends less its starts. Compaction and transactions leave fewer records than that. */
  readonly records: bigint
  /** Its largest timestamp, where the broker tells. */
  readonly newest: number | undefined
}

export async function measureTopics(
  client: Client,
  topics: readonly string[],
): Promise<Map<string, TopicSize>> {
  const partitions = ledPartitionsOf(await client.metadata(topics))
  const bounds = await logBounds(client, partitions)
  const sizeOf = (name: string): bigint =>
    (bounds.get(name)?.end ?? 0n) - (bounds.get(name)?.start ?? 0n)
  const times = await newestTimes(
    client,
    partitions.filter((partition) => sizeOf(nameOf(partition)) > 0n),
  )
  const sizes = new Map<string, TopicSize>()
  for (const [topic, own] of groupBy(partitions, ({ topic }) => topic)) {
    const names = own.map(nameOf)
    if (!names.every((name) => bounds.has(name))) continue
    const newest = names.reduce((most, name) => Math.max(most, times.get(name) ?? -1), -1)
    const records = names.reduce((sum, name) => sum + sizeOf(name), 0n)
    sizes.set(topic, { records, newest: newest < 0 ? undefined : newest })
  }
  return sizes
}
