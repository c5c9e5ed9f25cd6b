import { groupBy, type TopicPartition } from '../partitions.js'
import { MessageReader, MessageWriter } from './message.js'

export interface FetchRequest {
  readonly committed: boolean
  readonly maxWait: number
  readonly maxBytes: number
  readonly partitions: readonly (TopicPartition & {
    readonly topicId: string | undefined
    readonly leaderEpoch: number
    readonly offset: bigint
    readonly maxBytes: number
  })[]
}

/** One partition's part of a Fetch response. */
export interface FetchedPartition extends TopicPartition {
  readonly errorCode: number
  readonly highWatermark: bigint
  /** Where the first open transaction starts, or -1 from a broker that has no transactions. */
  readonly lastStable: bigint
  readonly aborted: readonly { readonly producerId: bigint; readonly firstOffset: bigint }[]
  /** Record batches, of which the last may be cut short. */
  readonly log: Uint8Array
}

export interface FetchResponse {
  readonly errorCode: number
  readonly partitions: readonly FetchedPartition[]
}

/** The first version that names topics by id, so that a new topic cannot answer for a deleted one. */
const BY_ID = 13

export function fetchVersion({ partitions }: FetchRequest, newest: number): number {
  return newest >= BY_ID && partitions.every(({ topicId }) => topicId)
    ? BY_ID
    : Math.min(newest, 11)
}

export function encodeFetch(
  { committed, maxWait, maxBytes, partitions }: FetchRequest,
  version: number,
): Buffer {
  const writer = new MessageWriter(version === BY_ID).int32(-1).int32(maxWait).int32(1)
  if (version >= 3) writer.int32(maxBytes)
  if (version >= 4) writer.int8(Number(committed))
  if (version >= 7) writer.int32(0).int32(-1) // no session
  writer.structs([...groupBy(partitions, ({ topic }) => topic)], ([topic, wanted]) => {
    if (version === BY_ID) writer.uuid(wanted[0]!.topicId!)
    else writer.string(topic)
    writer.structs(wanted, (one) => {
      writer.int32(one.partition)
      if (version >= 9) writer.int32(one.leaderEpoch)
      writer.int64(one.offset)
      if (version === BY_ID) writer.int32(-1) // a follower's last epoch
      if (version >= 5) writer.int64(-1n) // a follower's log start
      writer.int32(one.maxBytes)
    })
  })
  if (version >= 7) writer.structs([], () => {}) // forgotten topics
  if (version >= 11) writer.string('') // rack
  return writer.endStruct().finish()
}

/** Leaves the records as they are. */
export function decodeFetch(
  payload: Uint8Array,
  version: number,
  { partitions }: FetchRequest,
): FetchResponse {
  const reader = new MessageReader(payload, version === BY_ID)
  const names = new Map(partitions.map(({ topicId, topic }) => [topicId, topic]))
  if (version >= 1) reader.int32() // throttle time
  const errorCode = version >= 7 ? reader.int16() : 0
  if (version >= 7) reader.int32() // session
  const topics = reader.structs(() => {
    const topic = version === BY_ID ? names.get(reader.uuid())! : reader.string()
    return reader.structs((): FetchedPartition => {
      const head = {
        topic,
        partition: reader.int32(),
        errorCode: reader.int16(),
        highWatermark: reader.int64(),
      }
      const lastStable = version >= 4 ? reader.int64() : -1n
      if (version >= 5) reader.int64() // log start
      const aborted =
        version >= 4
          ? reader.structs(() => ({ producerId: reader.int64(), firstOffset: reader.int64() }))
          : []
      if (version >= 11) reader.int32() // preferred replica
      return { ...head, lastStable, aborted, log: reader.take(reader.count()) ?? new Uint8Array() }
    })
  })
  return { errorCode, partitions: topics.flat() }
}
