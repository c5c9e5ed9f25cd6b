import { check } from '../connection/broker-error.js'
import type { Link } from '../connection/link.js'
import { decodeAssignment } from '../group/assign.js'
import type { TopicPartition } from '../partitions.js'
import { MessageReader, MessageWriter } from '../wire/message.js'

export interface GroupMember {
  readonly id: string
  readonly clientId: string
  readonly host: string
  readonly partitions: readonly TopicPartition[]
}

export interface Membership {
  /** As the broker names it, such as `Stable` or `Empty`. */
  readonly state: string
  readonly members: readonly GroupMember[]
}

interface ClassicGroup {
  readonly errorCode: number
  readonly state: string
  readonly protocolType: string
  readonly members: readonly {
    readonly memberId: string
    readonly clientId: string
    readonly clientHost: string
    readonly memberAssignment: Buffer | null
  }[]
}

/** Asks a group's coordinator, in whichever of Kafka's two group protocols it uses. */
export async function describeMembers(link: Link, groupId: string): Promise<Membership> {
  const { groups } = await link.call<{ groups: ClassicGroup[] }>('DescribeGroups', {
    groupIds: [groupId],
  })
  const { errorCode, state, protocolType, members } = groups[0]!
  check(errorCode, 'DescribeGroups', `describe the group ${groupId}`)
  // This call knows only classic groups, and calls any other dead.
  if (state === 'Dead' && link.version('ConsumerGroupDescribe') >= 0) {
    const body = new MessageWriter(true).uvarint(2).string(groupId).int8(0).endStruct().finish()
    return link.call('ConsumerGroupDescribe', {}, { version: 0, body, decode: decodeConsumerGroup })
  }
  return {
    state,
    members: members.map(({ memberId, clientId, clientHost, memberAssignment }) => ({
      id: memberId,
      clientId,
      host: clientHost.replace(/^\//, ''),
      partitions: protocolType === 'consumer' ? assignedIn(memberAssignment) : [],
    })),
  }
}

/** The members write these bytes, and the broker passes on whatever they wrote. */
function assignedIn(bytes: Buffer | null): TopicPartition[] {
  try {
    return bytes ? decodeAssignment(bytes) : []
  } catch (error) {
    if (error instanceof RangeError) return []
    throw error
  }
}

function decodeConsumerGroup(payload: Buffer): Membership {
  const reader = new MessageReader(payload, true)
  const text = (): string => reader.string()
  const assignment = (): TopicPartition[] => {
    const topics = reader.structs(() => {
      reader.uuid()
      const topic = text()
      return reader.list(() => ({ topic, partition: reader.int32() }))
    })
    reader.skipTags()
    return topics.flat()
  }
  const member = (): GroupMember => {
    const [id] = [text(), text(), text(), reader.int32()] // instance, rack and epoch
    const [clientId, host] = [text(), text().replace(/^\//, '')]
    const [, , partitions] = [reader.list(text), text(), assignment(), assignment()] // subscription first, target last
    return { id, clientId, host, partitions }
  }
  reader.int32() // throttle time
  return reader.structs(() => {
    const [errorCode, , , state] = [reader.int16(), text(), text(), text()]
    reader.take(8) // two epochs
    text() // the assignor
    const members = reader.structs(member)
    reader.int32() // authorized operations
    // A share group, or one of Kafka Streams' own protocol, is found by neither call.
    return { state: errorCode === 0 ? state : 'Unknown', members }
  })[0]!
}
