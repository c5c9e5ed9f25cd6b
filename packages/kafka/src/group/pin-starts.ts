import { isOusted } from '../connection/broker-error.js'
import type { Client } from '../connection/client.js'
import type { LedPartition } from '../partitions.js'
import type { ReadEvent } from '../read/options.js'
import { planRead } from '../read/plan.js'
import { committedOffsets, MARK } from './commits.js'
import type { Member } from './member.js'
import type { ConsumeOptions } from './options.js'

/**
 * "The latest" is a moment, so a job's first run commits it for all partitions in one request. After
 * that, a partition with no commit is one that came later. It says whether `from` is such a start.
 */
export async function pinStarts(
  client: Client,
  member: Member,
  partitions: readonly LedPartition[],
  from: ConsumeOptions['from'],
  tell: (event: ReadEvent) => void,
): Promise<boolean> {
  if (
    from.at !== 'latest' &&
    !(from.at === 'group' && client.config.settings.autoOffsetReset === 'latest')
  )
    return false
  const commits = await committedOffsets(client, partitions)
  if (partitions.length === 0 || commits.some((commit) => commit?.metadata === MARK)) return true
  const cursors = await planRead(client, partitions, { from }, tell)
  try {
    await member.commit(
      cursors.map(({ topic, partition, start }) => ({ topic, partition, offset: start })),
    )
    return true
  } catch (error) {
    if (!isOusted(error)) throw error
    // The group has members, which have either done this or are not Rowtail's.
    return (await committedOffsets(client, partitions)).some((commit) => commit?.metadata === MARK)
  }
}
