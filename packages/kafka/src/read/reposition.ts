// What a read does when the log is no longer the one that it was reading.
import { RowtailError } from '@rowtail/core'
import { check } from '../connection/broker-error.js'
import type { Client } from '../connection/client.js'
import type { Link } from '../connection/link.js'
import { EARLIEST, highWatermarks, listOffsets } from '../offsets.js'
import { byTopic, type LedPartition, nameOf } from '../partitions.js'
import type { Settings } from '../settings.js'
import { MessageReader, MessageWriter } from '../wire/message.js'
import { type Cursor, DELETED } from './cursor.js'
import type { ReadEvent } from './options.js'

export interface RepositionOptions {
  readonly tell: (event: ReadEvent) => void
  /** Whether an outage is waited out for ever. Default: false. */
  readonly follows?: boolean
  /** Where to go from an offset that the log lacks. Default: the nearest that it has. */
  readonly reset?: Settings['autoOffsetReset']
}

/** The first version that a consumer may call. */
const EPOCH_VERSION = 3

export function outOfRange(reason: string): RowtailError {
  return new RowtailError('OFFSET_OUT_OF_RANGE', reason, { option: 'auto.offset.reset' })
}

function moveTo(cursor: Cursor, offset: bigint): void {
  cursor.ahead = offset
  cursor.readEpoch = cursor.leaderEpoch
  if (offset < cursor.start) cursor.start = offset
}

/** Takes over what the metadata says of a cursor's partition, or that it has none. */
export function adopt(
  cursor: Cursor,
  found: LedPartition | undefined,
  { tell, follows }: RepositionOptions,
): void {
  const { topic, partition, topicId } = cursor
  const replaced =
    found &&
    (cursor.leader === DELETED
      ? !topicId || topicId !== found.topicId
      : topicId && found.topicId && topicId !== found.topicId)
  if ((!found || replaced) && !follows)
    throw new RowtailError('UNKNOWN_TOPIC', `the topic ${topic} was deleted during the read`)
  const say = (message: string): void => tell({ type: 'notice', message, topic, partition })
  if (!found) {
    if (cursor.leader !== DELETED)
      say(`${nameOf(cursor)} was deleted, and is read again if it comes back`)
    cursor.leader = DELETED
    cursor.end = cursor.ahead
    return
  }
  // A broker that is behind may name an earlier leader.
  if (!replaced && found.leaderEpoch >= 0 && found.leaderEpoch < cursor.leaderEpoch && topicId)
    return
  cursor.suspect =
    !replaced &&
    (cursor.suspect || (cursor.readEpoch >= 0 && found.leaderEpoch > cursor.leaderEpoch))
  cursor.topicId = found.topicId
  cursor.leader = found.leader
  cursor.leaderEpoch = found.leaderEpoch
  if (!replaced) return
  say(`${nameOf(cursor)} was created again, and is read from its beginning`)
  moveTo(cursor, 0n)
}

/**
 * Asks a new leader where the epoch that was last read ends in its log. A cursor past that point has
 * seen records that an unclean election removed, and goes back to those that replaced them (KIP-320).
 */
export async function checkTruncation(
  link: Link,
  cursors: readonly Cursor[],
  options: RepositionOptions,
): Promise<void> {
  const suspects = cursors.filter(({ suspect }) => suspect)
  if (suspects.length === 0) return
  const ends =
    link.version('OffsetForLeaderEpoch') < EPOCH_VERSION
      ? undefined
      : await epochEnds(link, suspects)
  for (const cursor of suspects) {
    const end = ends?.get(nameOf(cursor)) ?? -1n

    if (end >= 0n && end < cursor.ahead) cutBack(cursor, end, options)
    cursor.suspect = false
  }
}

async function epochEnds(link: Link, cursors: readonly Cursor[]): Promise<Map<string, bigint>> {
  const writer = new MessageWriter(false).int32(-1)
  writer.structs(
    byTopic(cursors, (cursor) => cursor),
    ({ topic, partitions }) =>
      writer
        .string(topic)
        .structs(partitions, ({ partition, leaderEpoch, readEpoch }) =>
          writer.int32(partition).int32(leaderEpoch).int32(readEpoch),
        ),
  )
  const overrides = {
    version: EPOCH_VERSION,
    body: writer.finish(),
    decode: (payload: Buffer) => payload,
  }
  const reader = new MessageReader(
    await link.call<Buffer>('OffsetForLeaderEpoch', {}, overrides),
    false,
  )
  reader.int32() // throttle time
  const topics = reader.structs(() => {
    const topic = reader.string()
    return reader.structs(() => {
      const [errorCode, name] = [reader.int16(), nameOf({ topic, partition: reader.int32() })]
      check(errorCode, 'OffsetForLeaderEpoch', `check the log of ${name}`)
      reader.int32() // the epoch
      return [name, reader.int64()] as const
    })
  })
  return new Map(topics.flat())
}

function cutBack(cursor: Cursor, end: bigint, { tell, reset }: RepositionOptions): void {
  const { topic, partition, ahead } = cursor
  const reason = `${nameOf(cursor)} was cut back from offset ${ahead} to ${end}`
  if (reset === 'none') throw outOfRange(reason)
  tell({ type: 'notice', message: `${reason}, and reading goes on from there`, topic, partition })
  moveTo(cursor, end)
  if (cursor.stop !== null && cursor.stop > end) cursor.stop = end
}

/** The log no longer holds the cursor's offset. */
export async function catchUp(
  client: Client,
  cursor: Cursor,
  options: RepositionOptions,
): Promise<void> {
  const [first] = (await listOffsets(client, [cursor], EARLIEST)) as [bigint]
  const [end] = (await highWatermarks(client, [cursor])) as [bigint]
  const { topic, partition, ahead } = cursor
  // With no id to tell a new topic from a shortened log, only the beginning is sure to miss nothing.
  const reset = options.reset ?? (cursor.topicId || cursor.stop !== null ? 'latest' : 'earliest')
  if (ahead > end) return cutBack(cursor, reset === 'earliest' ? first : end, options)
  if (ahead >= first) return
  const reason = `retention overtook the read of ${nameOf(cursor)}: offsets ${ahead} to ${first - 1n} are gone`
  if (options.reset === 'none') throw outOfRange(reason)
  const latest = options.reset === 'latest'
  options.tell({
    type: 'overtaken',
    message: latest ? `${reason}; going on at the latest` : reason,
    topic,
    partition,
  })
  moveTo(cursor, latest ? end : first)
}
