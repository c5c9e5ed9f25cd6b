import { RowtailError } from '@rowtail/core'
import { check } from '../connection/broker-error.js'
import type { Client } from '../connection/client.js'
import { findPartitions, nameOf } from '../partitions.js'
import { type LogBounds, logBounds } from './log-bounds.js'

export interface PartitionDetails {
  readonly partition: number
  /** -1 while it has none. */
  readonly leader: number
  readonly replicas: readonly number[]
  readonly inSync: readonly number[]
  readonly bounds: LogBounds | undefined
}

export interface TopicDetails {
  readonly partitions: readonly PartitionDetails[]
  /** Its settings, or why they could not be read. */
  readonly settings: Readonly<Record<string, string | null>> | RowtailError
}

const TOPIC_RESOURCE = 2

export async function describeTopic(client: Client, topic: string): Promise<TopicDetails> {
  const led = await client.retry(() => findPartitions(client, [topic]))
  const bounds = await logBounds(client, led)
  const partitions = led.map((own) => {
    const { partition, leader, replicas, inSync } = own
    return { partition, leader, replicas, inSync, bounds: bounds.get(nameOf(own)) }
  })
  const settings = await readSettings(client, topic).catch((error: unknown) => {
    if (error instanceof RowtailError) return error
    throw error
  })
  return { partitions, settings }
}

async function readSettings(client: Client, name: string): Promise<Record<string, string | null>> {
  const link = await client.anyNode()
  const { resources } = await link.call<{
    resources: {
      errorCode: number
      configEntries: { configName: string; configValue: string | null }[]
    }[]
  }>('DescribeConfigs', { resources: [{ type: TOPIC_RESOURCE, name }], includeSynonyms: false })
  const { errorCode, configEntries } = resources[0]!
  check(errorCode, 'DescribeConfigs', `read the settings of ${name}`)
  return Object.fromEntries(configEntries.map((entry) => [entry.configName, entry.configValue]))
}
