import type { Address } from '../connection/address.js'
import { MessageReader, MessageWriter } from './message.js'

export interface TopicMetadata {
  readonly topic: string
  /** Tells a topic from an earlier one of its name. Brokers before 2.8 have none. */
  readonly topicId: string | undefined
  readonly errorCode: number
  readonly internal: boolean
  readonly partitions: readonly {
    readonly partition: number
    readonly leader: number
    readonly leaderEpoch: number
    readonly replicas: readonly number[]
    readonly inSync: readonly number[]
  }[]
}

export interface Metadata {
  readonly brokers: readonly (Address & { nodeId: number })[]
  readonly clusterId: string | undefined
  readonly controllerId: number
  readonly topics: readonly TopicMetadata[]
}

/** The first version with topic ids. */
export const NEWEST_METADATA = 10
const NO_ID = '0'.repeat(32)

/** Without `topics` it asks for all. */
export function encodeMetadata(
  topics: readonly string[] | undefined,
  create: boolean,
  version: number,
): Buffer {
  const writer = new MessageWriter(version >= 9)
  writer.structs(topics ?? (version === 0 ? [] : undefined), (topic) =>
    (version >= 10 ? writer.uuid(NO_ID) : writer).string(topic),
  )
  if (version >= 4) writer.int8(Number(create))
  if (version >= 8) writer.int8(0).int8(0) // no authorized operations
  return writer.endStruct().finish()
}

export function decodeMetadata(payload: Uint8Array, version: number): Metadata {
  const reader = new MessageReader(payload, version >= 9)
  if (version >= 3) reader.int32() // throttle time
  const brokers = reader.structs(() => {
    const broker = { nodeId: reader.int32(), host: reader.string(), port: reader.int32() }
    if (version >= 1) reader.string() // rack
    return broker
  })
  const clusterId = (version >= 2 && reader.string()) || undefined
  const controllerId = version >= 1 ? reader.int32() : -1
  const topics = reader.structs((): TopicMetadata => {
    const [errorCode, topic] = [reader.int16(), reader.string()]
    const id = version >= 10 ? reader.uuid() : NO_ID
    const internal = version >= 1 && reader.int8() !== 0
    const partitions = reader.structs(() => {
      reader.int16() // an error, which a leader of -1 tells as well
      const [partition, leader] = [reader.int32(), reader.int32()]
      const epoch = version >= 7 ? reader.int32() : -1
      const nodes = (): number[] => reader.list(() => reader.int32())
      const [replicas, inSync] = [nodes(), nodes()]
      if (version >= 5) nodes() // those offline
      // As Java knows, brokers before version 9 let the epoch go stale during a reassignment.
      return { partition, leader, leaderEpoch: version >= 9 ? epoch : -1, replicas, inSync }
    })
    if (version >= 8) reader.int32() // authorized operations
    return { topic, topicId: id === NO_ID ? undefined : id, errorCode, internal, partitions }
  })
  return { brokers, clusterId, controllerId, topics }
}
