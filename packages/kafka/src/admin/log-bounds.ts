import { RowtailError } from '@rowtail/core'
import type { Client } from '../connection/client.js'
import type { Link } from '../connection/link.js'
import { EARLIEST, LATEST, type Responses } from '../offsets.js'
import { byTopic, groupBy, type LedPartition, nameOf } from '../partitions.js'
import { MessageReader, MessageWriter } from '../wire/message.js'

/** Where a partition's log starts and ends, open transactions included. */
export interface LogBounds {
  readonly start: bigint
  readonly end: bigint
}

const MAX_TIMESTAMP = -3n
/** The first version of ListOffsets that takes it. */
const MAX_TIMESTAMP_VERSION = 7

/** Asks each leader once. A partition that is offline or forbidden has no answer, and spoils no other's. */
async function askLeaders<T>(
  client: Client,
  partitions: readonly LedPartition[],
  ask: (link: Link, own: LedPartition[]) => Promise<(readonly [string, T])[]>,
): Promise<Map<string, T>> {
  const answers = [...groupBy(partitions, ({ leader }) => leader)].map(([leader, own]) =>
    client
      .node(leader)
      .then((link) => ask(link, own))
      .catch((error: unknown) => {
        if (error instanceof RowtailError) return []
        throw error
      }),
  )
  return new Map((await Promise.all(answers)).flat())
}

async function offsetsAt(
  link: Link,
  partitions: readonly LedPartition[],
  timestamp: number,
): Promise<Map<string, bigint>> {
  const topics = byTopic(partitions, ({ partition }) => ({ partition, timestamp }))
  const { responses } = await link.call<Responses<{ offset?: string; offsets?: string[] }>>(
    'ListOffsets',
    { isolationLevel: 0, topics },
  )
  return new Map(
    responses.flatMap(({ topic, partitions: answers }) =>
      answers
        .filter(({ errorCode }) => errorCode === 0)
        .map(
          ({ partition, offset, offsets }) =>
            [nameOf({ topic, partition }), BigInt(offset ?? offsets![0]!)] as const,
        ),
    ),
  )
}

/** By `nameOf`. */
export function logBounds(
  client: Client,
  partitions: readonly LedPartition[],
): Promise<Map<string, LogBounds>> {
  return askLeaders(client, partitions, async (link, own) => {
    const starts = await offsetsAt(link, own, EARLIEST)
    return [...(await offsetsAt(link, own, LATEST))]
      .filter(([name]) => starts.has(name))
      .map(([name, end]) => [name, { start: starts.get(name)!, end }] as const)
  })
}

/** The largest timestamp in each log, by `nameOf`. Brokers before 3.0 do not tell. */
export function newestTimes(
  client: Client,
  partitions: readonly LedPartition[],
): Promise<Map<string, number>> {
  return askLeaders(client, partitions, (link, own) => {
    if (link.version('ListOffsets') < MAX_TIMESTAMP_VERSION) return Promise.resolve([])
    const writer = new MessageWriter(true).int32(-1).int8(0)
    writer.structs(
      byTopic(own, ({ partition }) => partition),
      ({ topic, partitions: numbers }) =>
        writer
          .string(topic)
          .structs(numbers, (number) => writer.int32(number).int32(-1).int64(MAX_TIMESTAMP)),
    )
    const body = writer.endStruct().finish()
    return link.call(
      'ListOffsets',
      {},
      { version: MAX_TIMESTAMP_VERSION, body, decode: decodeTimes },
    )
  })
}

function decodeTimes(payload: Buffer): (readonly [string, number])[] {
  const reader = new MessageReader(payload, true)
  reader.int32() // throttle time
  return reader
    .structs(() => {
      const topic = reader.string()
      return reader.structs(() => {
        const [partition, errorCode, time] = [reader.int32(), reader.int16(), reader.int64()]
        reader.take(12) // its offset and leader epoch
        return errorCode === 0 && time >= 0n
          ? [[nameOf({ topic, partition }), Number(time)] as const]
          : []
      })
    })
    .flat(2)
}
