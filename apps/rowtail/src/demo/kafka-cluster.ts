import { connect } from '@rowtail/kafka'
import { kafkaSource } from '@rowtail/reader/internal'
import type { DemoCluster } from './demo-cluster.js'
import { PARTITIONS } from './orders.js'

/** The part of the workspace's broker tool that the demo uses. */
interface BrokerTool {
  canStartBroker(): boolean
  startBroker(options: { onProgress: (message: string) => void }): Promise<{
    readonly brokers: readonly string[]
    stop(): Promise<void>
  }>
}

/** The tool is no dependency of the app: it exists in a checkout only. */
const BROKER_TOOL = '@rowtail/broker'

/** A cluster on real Kafka, or `undefined` outside a checkout with Java and Maven. */
export async function kafkaCluster(
  topics: readonly string[],
  onProgress: (message: string) => void,
): Promise<DemoCluster | undefined> {
  const tool = (await import(BROKER_TOOL).catch(() => undefined)) as BrokerTool | undefined
  if (!tool?.canStartBroker()) return undefined
  const broker = await tool.startBroker({ onProgress })
  try {
    const cluster = await connect({ brokers: broker.brokers })
    for (const topic of topics) await cluster.createTopic(topic, { partitions: PARTITIONS })
    return {
      source: (topic) =>
        kafkaSource(cluster, `demo on Apache Kafka at ${broker.brokers[0]}`, { topics: [topic] }),
      write: (records) => cluster.write(records),
      close: () => cluster.close().finally(() => broker.stop()),
    }
  } catch (error) {
    await broker.stop()
    throw error
  }
}
