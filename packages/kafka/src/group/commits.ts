import { RowtailError } from '@rowtail/core'
import { isAnswer } from '../connection/broker-error.js'
import type { Client } from '../connection/client.js'
import { withCoordinator } from '../connection/coordinator.js'
import { byName, type Responses } from '../offsets.js'
import {
  byTopic,
  existingPartitions,
  nameOf,
  type TopicPartition,
  topicsOf,
} from '../partitions.js'
import type { GroupOffset } from '../write/options.js'

/** The metadata of every commit that Rowtail makes. Groups hold it, so it never changes. */
export const MARK = 'rowtail'

/** A group's position in one partition, with the note that was committed beside it. */
export interface Commit {
  readonly offset: bigint
  readonly metadata: string | null
}

/** Calls `commit` with offsets as requests list them, and again without those of a deleted topic. */
export async function commitMarked(
  client: Client,
  offsets: readonly GroupOffset[],
  commit: (topics: object[]) => Promise<unknown>,
): Promise<void> {
  try {
    await commit(
      byTopic(offsets, ({ partition, offset }) => ({
        partition,
        offset: `${offset}`,
        metadata: MARK,
      })),
    )
  } catch (error) {
    if (!isAnswer(error, 'UNKNOWN_TOPIC_OR_PARTITION')) throw error
    const names = new Set((await existingPartitions(client, topicsOf(offsets))).map(nameOf))
    const rest = offsets.filter((offset) => names.has(nameOf(offset)))
    if (rest.length === offsets.length) throw error
    if (rest.length > 0) await commitMarked(client, rest, commit)
  }
}

/** A group's commits by `nameOf`. With no partitions, it asks for all. */
function fetchCommits(
  client: Client,
  groupId: string,
  wanted: readonly TopicPartition[],
): Promise<Map<string, Commit>> {
  const topics = byTopic(wanted, ({ partition }) => ({ partition }))
  return client.retry(() =>
    withCoordinator(client, 'group', groupId, async (link) => {
      const response = await link.call<Responses<{ offset: string; metadata: string | null }>>(
        'OffsetFetch',
        { groupId, topics },
      )
      try {
        return new Map(
          byName(response, 'OffsetFetch', `read the offsets of the group ${groupId}`)
            .filter(([, { offset }]) => offset !== '-1')
            .map(([name, { offset, metadata }]) => [name, { offset: BigInt(offset), metadata }]),
        )
      } catch (error) {
        if (isAnswer(error, 'GROUP_ID_NOT_FOUND')) return new Map<string, Commit>()
        throw error
      }
    }),
  )
}

/** What `group.id` has committed for each partition. The group is not joined. */
export async function committedOffsets(
  client: Client,
  wanted: readonly TopicPartition[],
): Promise<(Commit | undefined)[]> {
  const { groupId } = client.config.settings
  if (!groupId) {
    throw new RowtailError('INVALID_OPTION', "reading a group's offsets needs its name", {
      option: 'group.id',
      hint: 'Set the property group.id.',
    })
  }
  const commits = wanted.length > 0 ? await fetchCommits(client, groupId, wanted) : undefined
  return wanted.map((partition) => commits?.get(nameOf(partition)))
}

/** Throws if the group holds a commit, for any topic, that Rowtail did not make. */
export async function refuseForeignGroup(client: Client, groupId: string): Promise<void> {
  const [name] =
    [...(await fetchCommits(client, groupId, []))].find(([, { metadata }]) => metadata !== MARK) ??
    []
  if (name === undefined) return
  throw new RowtailError(
    'INVALID_OPTION',
    `the group ${groupId} has someone else's commits, as for ${name}`,
    {
      option: 'group.id',
      hint: "Choose another group.id. To move that job's offsets, take the group over: --take-over-group, or takeOverGroup.",
    },
  )
}
