import { RowtailError } from '@rowtail/core'
import { check, isAnswer, isOusted } from '../connection/broker-error.js'
import type { Client } from '../connection/client.js'
import type { Api } from '../connection/kafkajs.js'
import { withCoordinator } from '../connection/coordinator.js'
import { byName, type Responses } from '../offsets.js'
import { existingPartitions, type TopicPartition } from '../partitions.js'
import type { GroupOffset } from '../write/options.js'
import {
  assign,
  decodeAssignment,
  decodeSubscription,
  encodeAssignment,
  encodeSubscription,
} from './assign.js'
import { commitMarked, MARK } from './commits.js'

interface Joined {
  readonly errorCode: number
  readonly generationId: number
  readonly memberId: string
  readonly members: readonly { memberId: string; memberMetadata: Buffer }[]
}

/** This process's place in a consumer group. */
export class Member {
  private readonly client: Client
  private readonly groupId: string
  private memberId = ''
  private generationId = -1

  constructor(client: Client, groupId: string) {
    this.client = client
    this.groupId = groupId
  }

  /** Takes part in a rebalance, and gives this member's partitions. */
  async join(topics: readonly string[]): Promise<TopicPartition[]> {
    for (;;) {
      try {
        return await this.client.retry(() => this.rebalance(topics))
      } catch (error) {
        if (isAnswer(error, 'UNKNOWN_MEMBER_ID')) this.memberId = ''
        if (isAnswer(error, 'INCONSISTENT_GROUP_PROTOCOL')) {
          throw new RowtailError(
            'INVALID_OPTION',
            `another kind of consumer is running in the group ${this.groupId}`,
            { option: 'group.id', hint: 'Choose another group.id.' },
          )
        }
        if (!isOusted(error)) throw error
      }
    }
  }

  async heartbeat(): Promise<void> {
    await this.call('Heartbeat', {}, this.checker('Heartbeat', 'stay in'))
  }

  /** Before it has joined, the broker takes a commit only while the group has no members. */
  commit(offsets: readonly GroupOffset[]): Promise<void> {
    return this.client.retry(() =>
      commitMarked(this.client, offsets, (topics) =>
        this.call<Responses<unknown>>('OffsetCommit', { topics }, (response) =>
          byName(response, 'OffsetCommit', 'commit the offset'),
        ),
      ),
    )
  }

  /** Lets the others take over at once. If it fails, they do so after the session times out. */
  async leave(): Promise<void> {
    if (this.memberId !== '') await this.call('LeaveGroup', {}, () => {}).catch(() => {})
  }

  private async rebalance(topics: readonly string[]): Promise<TopicPartition[]> {
    const { client } = this
    const { sessionTimeout, requestTimeout } = client.config.settings
    const request = {
      sessionTimeout,
      // The broker holds its answer for up to this long, which must not look like a dead connection.
      rebalanceTimeout: Math.floor(requestTimeout * 0.8),
      protocolType: 'consumer',
      // A protocol of its own keeps Rowtail out of a group where other consumers are at work.
      groupProtocols: [{ name: MARK, metadata: encodeSubscription(topics) }],
    }
    const joined = await this.call<Joined>('JoinGroup', request, (answer) => {
      this.memberId = answer.memberId || this.memberId
      this.checker('JoinGroup', 'join')(answer)
    })
    this.generationId = joined.generationId
    // Only the leader is told of the members.
    const subscriptions = joined.members.map(({ memberMetadata }) =>
      decodeSubscription(memberMetadata),
    )
    const wanted = [...new Set(subscriptions.flat())]
    const shares = assign(
      subscriptions,
      wanted.length > 0 ? await existingPartitions(client, wanted) : [],
    )
    const groupAssignment = joined.members.map(({ memberId }, index) => ({
      memberId,
      memberAssignment: encodeAssignment(shares[index]!),
    }))
    const synced = await this.call<{ errorCode: number; memberAssignment: Buffer }>(
      'SyncGroup',
      { groupAssignment },
      this.checker('SyncGroup', 'join'),
    )
    return decodeAssignment(synced.memberAssignment)
  }

  private checker(api: Api, verb: string): (answer: { errorCode: number }) => void {
    return ({ errorCode }) => check(errorCode, api, `${verb} the group ${this.groupId}`)
  }

  /** `judge` throws for an answer's error code. */
  private call<T>(api: Api, args: object, judge: (answer: T) => unknown): Promise<T> {
    const { groupId, memberId, generationId } = this
    const who = {
      groupId,
      memberId,
      generationId,
      groupGenerationId: generationId,
      groupInstanceId: null,
    }
    return withCoordinator(this.client, 'group', groupId, async (link) => {
      const answer = await link.call<T>(api, { ...who, ...args })
      judge(answer)
      return answer
    })
  }
}
