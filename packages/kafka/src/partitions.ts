import { RowtailError } from '@rowtail/core'
import { nearNames } from '@rowtail/core/internal'
import { check } from './connection/broker-error.js'
import { isCode } from './connection/error-codes.js'
import type { Client } from './connection/client.js'
import type { TopicMetadata } from './wire/metadata.js'

export interface TopicPartition {
  readonly topic: string
  readonly partition: number
}

/** A partition and the node that leads it, which is -1 while none does. */
export interface LedPartition extends TopicPartition {
  readonly leader: number
  /** Goes up with each new leader. -1 where the broker does not tell. */
  readonly leaderEpoch: number
  readonly topicId: string | undefined
}

type DescribedPartition = LedPartition & TopicMetadata['partitions'][number]

/** Distinct for each partition, and readable in a message. */
export function nameOf({ topic, partition }: TopicPartition): string {
  return `${topic} partition ${partition}`
}

/** The partitions of named topics, which must exist, or of those that match a pattern. */
export async function findPartitions(
  client: Client,
  topics: readonly string[] | RegExp,
): Promise<DescribedPartition[]> {
  const found = await existingPartitions(client, topics)
  const names = new Set(found.map(({ topic }) => topic))
  for (const name of topics instanceof RegExp ? [] : topics)
    if (!names.has(name)) throw await unknownTopic(client, name)
  return found
}

/** The same, where a topic may have been deleted. */
export async function existingPartitions(
  client: Client,
  topics: readonly string[] | RegExp,
): Promise<DescribedPartition[]> {
  const pattern = topics instanceof RegExp
  const described = await client.metadata(pattern ? undefined : topics)
  for (const { topic, errorCode } of pattern ? [] : described)
    if (!isCode(errorCode, 'UNKNOWN_TOPIC_OR_PARTITION', 'INVALID_TOPIC_EXCEPTION'))
      check(errorCode, 'Metadata', `describe the topic ${topic}`)
  return ledPartitionsOf(
    described.filter(({ topic, internal }) => !pattern || (!internal && topic.search(topics) >= 0)),
  )
}

/** In order. A topic that is missing or forbidden has none. */
export function ledPartitionsOf(topics: readonly TopicMetadata[]): DescribedPartition[] {
  return topics
    .flatMap(({ topic, topicId, partitions }) =>
      partitions.map((partition) => ({ topic, topicId, ...partition })),
    )
    .sort((a, b) => (a.topic === b.topic ? a.partition - b.partition : a.topic < b.topic ? -1 : 1))
}

async function unknownTopic(client: Client, name: string): Promise<RowtailError> {
  const names = (await client.metadata())
    .filter(({ internal }) => !internal)
    .map(({ topic }) => topic)
  const holding = names.filter((topic) => topic.toLowerCase().includes(name.toLowerCase()))
  const near = [...new Set([...nearNames(name, names), ...holding])].slice(0, 4)
  return new RowtailError('UNKNOWN_TOPIC', `there is no topic '${name}'`, {
    hint:
      near.length > 0
        ? `Did you mean ${near.map((topic) => `'${topic}'`).join(' or ')}?`
        : `The cluster has ${names.length} others.`,
  })
}

export function topicsOf(partitions: readonly TopicPartition[]): string[] {
  return [...new Set(partitions.map(({ topic }) => topic))]
}

export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>()
  for (const item of items) {
    const key = keyOf(item)
    const group = groups.get(key)
    if (group) group.push(item)
    else groups.set(key, [item])
  }
  return groups
}

/** The shape in which most requests list partitions. */
export function byTopic<T extends TopicPartition, Entry>(
  partitions: readonly T[],
  entryOf: (partition: T) => Entry,
): { topic: string; partitions: Entry[] }[] {
  return [...groupBy(partitions, ({ topic }) => topic)].map(([topic, members]) => ({
    topic,
    partitions: members.map(entryOf),
  }))
}
