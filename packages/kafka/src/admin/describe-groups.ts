import { RowtailError } from '@rowtail/core'
import { check } from '../connection/broker-error.js'
import type { Client } from '../connection/client.js'
import type { Link } from '../connection/link.js'
import type { Responses } from '../offsets.js'
import {
  findPartitions,
  ledPartitionsOf,
  nameOf,
  type TopicPartition,
  topicsOf,
} from '../partitions.js'
import { describeMembers, type Membership } from './group-members.js'
import { logBounds } from './log-bounds.js'

/** Where a group stands in one partition. What is not known is `null`. */
export interface GroupPosition extends TopicPartition {
  readonly committed: bigint | null
  readonly start: bigint | null
  readonly end: bigint | null
  /** The end less the commit, as Kafka's own tool counts it. */
  readonly lag: bigint | null
  /** The id of the member that has the partition. */
  readonly member: string | null
}

export interface GroupDetails extends Membership {
  readonly group: string
  /** Every partition of the topics that it has a commit or a member for. */
  readonly partitions: readonly GroupPosition[]
}

export interface GroupReport {
  readonly groups: readonly GroupDetails[]
  /** Why groups may be missing. */
  readonly gaps: readonly RowtailError[]
}

interface Listed extends Membership {
  readonly group: string
  readonly commits: readonly (TopicPartition & { readonly offset: bigint })[]
}

/** A coordinator that is loading or moving is waited for this long, in milliseconds. */
const PATIENCE = 5000

/** Each broker is asked for its own groups. To look for a coordinator could create `__consumer_offsets`. */
export async function describeGroups(client: Client, topic?: string): Promise<GroupReport> {
  await client.retry<unknown>(() =>
    topic === undefined ? client.metadata([]) : findPartitions(client, [topic]),
  )
  const gaps: RowtailError[] = []
  const leaveGap = (error: unknown): [] => {
    if (!(error instanceof RowtailError)) throw error
    gaps.push(error)
    return []
  }
  const byNode = client.liveNodes.map((node) =>
    client.retry(async () => groupsOn(await client.node(node), leaveGap), PATIENCE).catch(leaveGap),
  )
  const listed = (await Promise.all(byNode)).flat().map((group) => ({
    ...group,
    topics: topicsOf([
      ...group.commits,
      ...group.members.flatMap(({ partitions }) => partitions),
    ]).filter((name) => name === (topic ?? name)),
  }))
  const partitions = ledPartitionsOf(
    await client.metadata([...new Set(listed.flatMap(({ topics }) => topics))]),
  )
  const bounds = await logBounds(client, partitions)
  const groups = listed
    .filter(({ topics }) => topic === undefined || topics.length > 0)
    .sort((a, b) => (a.group < b.group ? -1 : 1))
    .map(({ group, state, members, commits, topics }): GroupDetails => {
      const offsets = new Map(commits.map((commit) => [nameOf(commit), commit.offset]))
      const owners = new Map(
        members.flatMap(({ id, partitions: own }) => own.map((one) => [nameOf(one), id])),
      )
      const positionIn = (one: TopicPartition): GroupPosition => {
        const name = nameOf(one)
        const committed = offsets.get(name) ?? null
        const { start = null, end = null } = bounds.get(name) ?? {}
        const lag = committed === null || end === null ? null : end - committed
        return {
          topic: one.topic,
          partition: one.partition,
          committed,
          start,
          end,
          lag,
          member: owners.get(name) ?? null,
        }
      }
      return {
        group,
        state,
        members,
        partitions: partitions.filter((one) => topics.includes(one.topic)).map(positionIn),
      }
    })
  return { groups, gaps }
}

async function groupsOn(link: Link, leaveGap: (error: unknown) => []): Promise<Listed[]> {
  const { errorCode, groups } = await link.call<{
    errorCode: number
    groups: { groupId: string }[]
  }>('ListGroups', {})
  check(errorCode, 'ListGroups', 'list the groups')
  const described = groups.map(async ({ groupId: group }) => {
    const [membership, commits] = await Promise.all([
      describeMembers(link, group),
      commitsOf(link, group),
    ])
    return [{ group, ...membership, commits }]
  })
  return (await Promise.all(described.map((one) => one.catch(leaveGap)))).flat()
}

/** With no topics named, the broker gives those that this user may see. */
async function commitsOf(link: Link, groupId: string): Promise<Listed['commits']> {
  const { errorCode = 0, responses } = await link.call<Responses<{ offset: string }>>(
    'OffsetFetch',
    { groupId, topics: [] },
  )
  check(errorCode, 'OffsetFetch', `read the offsets of the group ${groupId}`)
  return responses.flatMap(({ topic, partitions }) =>
    partitions
      .filter(({ offset }) => offset !== '-1')
      .map(({ partition, offset }) => ({ topic, partition, offset: BigInt(offset) })),
  )
}
