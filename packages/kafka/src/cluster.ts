import { type PlacedRecord, RowtailError } from '@rowtail/core'
import { readOptions } from '@rowtail/core/internal'
import { attachAdmin } from './admin/admin.js'
import { parseBrokers } from './connection/address.js'
import { Client } from './connection/client.js'
import { createTopic, type TopicOptions } from './create-topic.js'
import { consume } from './group/consume.js'
import type { Assignment, ConsumeOptions } from './group/options.js'
import type { Reader, ReadOptions } from './read/options.js'
import { createReader } from './read/reader.js'
import { planSecurity } from './security/security.js'
import { type Properties, settingDeclarations, type Settings } from './settings.js'
import { countPartitions } from './write/count-partitions.js'
import type { Producer, ProducerOptions } from './write/options.js'
import { createProducer } from './write/producer.js'

export interface ConnectOptions {
  /** `host:port`, or several of them. Default: the property `bootstrap.servers`. */
  readonly brokers?: string | readonly string[] | undefined
  /** Java client properties, such as `isolation.level`. */
  readonly properties?: Properties | undefined
  /** Gives up on connecting. It has no effect once connected. */
  readonly signal?: AbortSignal | undefined
  /** Hears, now and then, of a failure that a call is waiting out. */
  readonly onRetry?: ((message: string) => void) | undefined
}

export interface TopicInfo {
  readonly name: string
  readonly partitions: number
  readonly internal: boolean
}

/** A Kafka cluster. `read` joins no group, commits nothing and creates no topic. */
export interface Cluster {
  /** As the brokers state it. */
  readonly id: string | undefined
  /** Every topic that this user may see, by name. */
  topics(): Promise<TopicInfo[]>
  read(options: ReadOptions): Reader
  /** Creates a topic unless it exists, and waits until it can be used. */
  createTopic(name: string, options?: TopicOptions): Promise<void>
  /** Writes records to the partitions that they name. */
  write(records: readonly PlacedRecord[]): Promise<void>
  /** For many writes, or for transactions. */
  producer(options?: ProducerOptions): Promise<Producer>
  /** How many partitions a topic has. A broker that creates topics on first use creates it. */
  countPartitions(topic: string): Promise<number>
  /** Joins the group `group.id`, and calls `work` with each share of the partitions that it gets. */
  consume(options: ConsumeOptions, work: (assignment: Assignment) => Promise<void>): Promise<void>
  /** Ends every read and connection. */
  close(): Promise<void>
}

/** Connects to a cluster, or fails at once with an error that names the likely fix. */
export async function connect({
  properties = {},
  brokers = properties['bootstrap.servers'] ?? '',
  signal,
  onRetry,
}: ConnectOptions): Promise<Cluster> {
  const seeds = parseBrokers(brokers)
  const settings = readOptions<Settings>(settingDeclarations, properties)
  const config = {
    seeds,
    settings,
    onRetry,
    security: await planSecurity(properties, settings.requestTimeout)(),
  }
  const clients = new Set<Client>()
  const openClient = (): Client => {
    for (const old of clients) if (old.closed) clients.delete(old)
    const client = new Client(config)
    clients.add(client)
    return client
  }
  const client = openClient()
  const cluster: Cluster = {
    get id() {
      return client.clusterId
    },
    async topics() {
      return (await client.retry(() => client.metadata()))
        .map(({ topic, partitions, internal }) => ({
          name: topic,
          partitions: partitions.length,
          internal,
        }))
        .sort((a, b) => (a.name < b.name ? -1 : 1))
    },
    read: (options) => createReader(openClient, options),
    createTopic: (name, options) => createTopic(client, name, options),
    write: async (records) => (await createProducer(client, {})).send(records),
    producer: (options = {}) => createProducer(client, options),
    countPartitions: (topic) => countPartitions(client, topic),
    consume: (options, work) => consume(openClient, options, work),
    close() {
      for (const open of clients) open.close()
      return Promise.resolve()
    },
  }
  attachAdmin(cluster, client)
  const giveUp = (): void => client.close()
  signal?.addEventListener('abort', giveUp)
  try {
    if (signal?.aborted) giveUp()
    await client.anyNode()
    return cluster
  } catch (error) {
    client.close()
    throw signal?.aborted ? new RowtailError('CONNECTION_FAILED', 'connecting was aborted') : error
  } finally {
    signal?.removeEventListener('abort', giveUp)
  }
}
