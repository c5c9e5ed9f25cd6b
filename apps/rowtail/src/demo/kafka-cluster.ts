import { type Assignment, type Cluster, connect } from '@rowtail/kafka'
import { adminOf } from '@rowtail/kafka/internal'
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
    const members: Cluster[] = []
    return {
      label: 'demo on Apache Kafka',
      admin: adminOf(cluster),
      async join(group, topic) {
        const member = await connect({
          brokers: broker.brokers,
          properties: { 'group.id': group, 'client.id': group },
        })
        members.push(member)
        const assignment = await new Promise<Assignment>((resolve, reject) => {
          // Its work never ends, so it stays a member.
          const work = (share: Assignment): Promise<void> => new Promise(() => resolve(share))
          member.consume({ topics: [topic], from: { at: 'earliest' } }, work).catch(reject)
        })
        return (commits) => assignment.commit(commits)
      },
      source: (topic) =>
        kafkaSource(cluster, `demo on Apache Kafka at ${broker.brokers[0]}`, { topics: [topic] }),
      write: (records) => cluster.write(records),
      close: () =>
        Promise.all([cluster, ...members].map((one) => one.close())).then(() => broker.stop()),
    }
  } catch (error) {
    await broker.stop()
    throw error
  }
}
