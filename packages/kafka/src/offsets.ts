import { check } from './connection/broker-error.js'
import type { Client } from './connection/client.js'
import type { Api } from './connection/kafkajs.js'
import {
  byTopic,
  findPartitions,
  groupBy,
  nameOf,
  type TopicPartition,
  topicsOf,
} from './partitions.js'

export const EARLIEST = -2
export const LATEST = -1

export interface Responses<Entry> {
  readonly errorCode?: number
  readonly responses: readonly {
    readonly topic: string
    readonly partitions: readonly (Entry & { partition: number; errorCode: number })[]
  }[]
}

/** Checks each partition's answer, and keys it by `nameOf`. */
export function byName<Entry>(
  { errorCode = 0, responses }: Responses<Entry>,
  api: Api,
  doing: string,
): [string, Entry][] {
  check(errorCode, api, doing)
  return responses.flatMap(({ topic, partitions }) =>
    partitions.map((entry): [string, Entry] => {
      const name = nameOf({ topic, partition: entry.partition })
      check(entry.errorCode, api, `${doing} for ${name}`)
      return [name, entry]
    }),
  )
}

/** For each partition, the offset at `EARLIEST`, `LATEST` or a time; -1 where no record is that late. */
export function listOffsets(
  client: Client,
  wanted: readonly TopicPartition[],
  timestamp: number,
  committed: boolean = client.config.settings.isolationLevel === 'read_committed',
): Promise<bigint[]> {
  const names = new Set(wanted.map(nameOf))
  const isolationLevel = Number(committed)
  return client.retry(async () => {
    if (wanted.length === 0) return []
    const all = await findPartitions(client, topicsOf(wanted))
    const leaders = groupBy(
      all.filter((partition) => names.has(nameOf(partition))),
      ({ leader }) => leader,
    )
    const answers = await Promise.all(
      [...leaders].map(async ([leader, partitions]) => {
        const topics = byTopic(partitions, ({ partition }) => ({ partition, timestamp }))
        const link = await client.node(leader)
        const response = await link.call<Responses<{ offset?: string; offsets?: string[] }>>(
          'ListOffsets',
          { isolationLevel, topics },
        )
        return byName(response, 'ListOffsets', 'look up offsets')
      }),
    )
    const found = new Map(answers.flat())
    return [...names].map((name) =>
      BigInt(found.get(name)?.offset ?? found.get(name)?.offsets?.[0] ?? -1),
    )
  })
}

/** Where each log ends now, open transactions included. */
export function highWatermarks(
  client: Client,
  wanted: readonly TopicPartition[],
): Promise<bigint[]> {
  return listOffsets(client, wanted, LATEST, false)
}
