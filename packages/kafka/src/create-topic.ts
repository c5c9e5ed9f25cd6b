import { check, isUnknownTopic, passing } from './connection/broker-error.js'
import { isCode } from './connection/error-codes.js'
import type { Client } from './connection/client.js'
import { LATEST, listOffsets } from './offsets.js'
import { findPartitions } from './partitions.js'

/** How a new topic is laid out. */
export interface TopicOptions {
  /** Default: the broker's. */
  readonly partitions?: number
  /** Default: the broker's. */
  readonly replicationFactor?: number
  /** Topic settings, such as `cleanup.policy`. */
  readonly config?: Readonly<Record<string, string>>
}

/** Creates a topic unless it exists, and waits until each partition has a leader that answers. */
export async function createTopic(
  client: Client,
  topic: string,
  options: TopicOptions = {},
): Promise<void> {
  const { partitions = -1, replicationFactor = -1, config = {} } = options
  const configEntries = Object.entries(config).map(([name, value]) => ({ name, value }))
  await client.retry(async () => {
    await client.metadata([topic])
    const link = await client.node(client.controller)
    const { topicErrors } = await link.call<{ topicErrors: { errorCode: number }[] }>(
      'CreateTopics',
      {
        topics: [{ topic, numPartitions: partitions, replicationFactor, configEntries }],
        timeout: client.config.settings.requestTimeout,
      },
    )
    const { errorCode } = topicErrors[0]!
    if (!isCode(errorCode, 'TOPIC_ALREADY_EXISTS'))
      check(errorCode, 'CreateTopics', `create the topic ${topic}`)
  })
  await client.retry(async () => {
    try {
      await listOffsets(client, await findPartitions(client, [topic]), LATEST)
    } catch (error) {
      throw isUnknownTopic(error) ? passing(`the new topic ${topic} has no leader yet`) : error
    }
  })
}
