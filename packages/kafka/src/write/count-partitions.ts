import { isUnknownTopic } from '../connection/broker-error.js'
import type { Client } from '../connection/client.js'
import { findPartitions } from '../partitions.js'

/** A broker gives the same answer while it creates a topic as when it will not. */
const CREATION_PATIENCE = 4000

/** How many partitions a topic has. Like any producer, it lets a broker that creates topics do so. */
export async function countPartitions(client: Client, topic: string): Promise<number> {
  const deadline = Date.now() + CREATION_PATIENCE
  for (;;) {
    try {
      return (
        await client.retry(
          () => findPartitions(client, [topic]),
          client.config.settings.deliveryTimeout,
        )
      ).length
    } catch (error) {
      if (!isUnknownTopic(error) || Date.now() > deadline) throw error
      await client.retry(() => client.metadata([topic], true))
      await client.pause(100)
    }
  }
}
