import { isOusted, isPassing, isUnknownTopic } from '../connection/broker-error.js'
import type { Client } from '../connection/client.js'
import {
  existingPartitions,
  findPartitions,
  type LedPartition,
  nameOf,
  topicsOf,
} from '../partitions.js'
import { UNKNOWN_LEADER } from '../read/cursor.js'
import { planRead } from '../read/plan.js'
import { committedOffsets, refuseForeignGroup } from './commits.js'
import { Member } from './member.js'
import type { Assignment, ConsumeOptions } from './options.js'
import { pinStarts } from './pin-starts.js'
import { readAssigned } from './read-assigned.js'

const WATCH_INTERVAL = 1000
/** Keeps a failure that comes back at each turn from flooding the brokers. */
const REJOIN_PAUSE = 200
const UNPLACED = { leader: UNKNOWN_LEADER, leaderEpoch: -1, topicId: undefined }

const spell = (partitions: readonly LedPartition[]): string =>
  partitions.map((partition) => `${nameOf(partition)} ${partition.topicId}`).join()

/**
 * Works on a share of the topics' partitions, anew after each rebalance. A bounded run ends once
 * the whole group has reached the stops. Without `group.id` it takes all and commits nothing.
 */
export async function consume(
  openClient: () => Client,
  options: ConsumeOptions,
  work: (assignment: Assignment) => Promise<void>,
): Promise<void> {
  const { signal, until, discoveryInterval = 30_000, onEvent: tell = () => {} } = options
  const client = openClient()
  const { groupId } = client.config.settings
  const member = groupId ? new Member(client, groupId) : undefined
  const discover = (): Promise<LedPartition[]> =>
    client.retry(() => existingPartitions(client, options.topics))
  try {
    let all: LedPartition[] = await client.retry(() => findPartitions(client, options.topics))
    if (groupId && !options.takeOverGroup) await refuseForeignGroup(client, groupId)
    const bounds = until && (await planRead(client, all, { from: { at: 'earliest' }, until }, tell))
    const stops = bounds && new Map(bounds.map((cursor) => [nameOf(cursor), cursor.stop!]))
    const pinned = member && (await pinStarts(client, member, all, options.from, tell))
    const outset = {
      partitions: new Map(pinned ? [] : all.map((one) => [nameOf(one), one.topicId])),
      stops,
    }
    const groupIsDone = async (): Promise<boolean> => {
      const commits = member ? await committedOffsets(client, bounds!) : undefined
      return bounds!.every(({ stop }, i) => !commits || (commits[i]?.offset ?? 0n) >= stop!)
    }

    while (!signal?.aborted) {
      const share = (await member?.join(topicsOf(all))) ?? all
      const before = spell(all)
      const named = new Map((await discover()).map((partition) => [nameOf(partition), partition]))
      const partitions = share.map(
        (partition) => named.get(nameOf(partition)) ?? { ...partition, ...UNPLACED },
      )
      tell({
        type: 'started',
        message: `working on ${partitions.length} of ${Math.max(all.length, partitions.length)} partitions`,
      })
      // Closing this client is what ends the turn.
      const reading = openClient()
      const endTurn = (): void => reading.close()
      signal?.addEventListener('abort', endTurn)
      if (signal?.aborted) endTurn()
      const watching = watch(
        reading,
        member,
        until ? 0 : discoveryInterval,
        async () => spell(await discover()) !== before,
      )
      try {
        await work({
          partitions: share,
          read: ({ replay = false } = {}) =>
            readAssigned(reading, partitions, options, outset, replay),
          commit: (offsets) => member?.commit(offsets) ?? Promise.resolve(),
        })
        for (; !reading.closed; await reading.pause(WATCH_INTERVAL / 2))
          if (until && (await groupIsDone())) return
      } catch (error) {
        const deleted =
          member && !until && isUnknownTopic(error) && spell(await discover()) !== before
        if (member && (deleted || isOusted(error))) {
          tell({
            type: 'notice',
            message: `${error.reason}; joining the group again`,
          })
          await reading.pause(REJOIN_PAUSE)
        } else if (!(reading.closed && isPassing(error))) throw error
      } finally {
        signal?.removeEventListener('abort', endTurn)
        endTurn()
        await watching
      }
      if (!until && !signal?.aborted) all = await discover()
    }
  } finally {
    await member?.leave()
    client.close()
  }
}

/** Keeps a member alive, and closes `reading` when the group rebalances or the partitions change. */
async function watch(
  reading: Client,
  member: Member | undefined,
  discoveryInterval: number,
  hasChanged: () => Promise<boolean>,
): Promise<void> {
  let lastLook = Date.now()
  while ((await reading.pause(WATCH_INTERVAL), !reading.closed)) {
    try {
      await member?.heartbeat()
      if (!member || discoveryInterval === 0 || Date.now() - lastLook < discoveryInterval) continue
      lastLook = Date.now()
      if (await hasChanged()) reading.close()
    } catch (error) {
      // What is not passing shows again, to the caller, when the member rejoins.
      if (!isPassing(error)) reading.close()
    }
  }
}
