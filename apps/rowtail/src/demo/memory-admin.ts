import type { KafkaRecord } from '@rowtail/core'
import type { Admin, GroupDetails } from '@rowtail/kafka/internal'
import type { DemoCommit } from './demo-cluster.js'
import { PARTITIONS } from './orders.js'

/** Answers for a log in memory, which keeps everything and has one node. */
export function memoryAdmin(
  log: readonly KafkaRecord[],
  groups: ReadonlyMap<string, readonly DemoCommit[]>,
): Admin {
  const recordsOf = (topic: string): KafkaRecord[] => log.filter((record) => record.topic === topic)
  const boundsOf = (topic: string, partition: number): { start: bigint; end: bigint } => ({
    start: 0n,
    end: BigInt(recordsOf(topic).filter((record) => record.partition === partition).length),
  })
  const detailsOf = ([group, commits]: readonly [string, readonly DemoCommit[]]): GroupDetails => ({
    group,
    state: 'Stable',
    members: [{ id: group, clientId: group, host: 'this process', partitions: commits }],
    partitions: commits.map(({ topic, partition, offset }) => {
      const bounds = boundsOf(topic, partition)
      return {
        topic,
        partition,
        ...bounds,
        committed: offset,
        lag: bounds.end - offset,
        member: group,
      }
    }),
  })
  return {
    measureTopics: (topics) =>
      Promise.resolve(
        new Map(
          topics.map((topic) => [
            topic,
            {
              records: BigInt(recordsOf(topic).length),
              newest: recordsOf(topic).at(-1)?.timestamp,
            },
          ]),
        ),
      ),
    describeTopic: (topic) =>
      Promise.resolve({
        settings: {
          'cleanup.policy': 'delete',
          'retention.ms': '-1',
          'retention.bytes': '-1',
          'max.message.bytes': '-1',
          'message.timestamp.type': 'CreateTime',
          'min.insync.replicas': '1',
        },
        partitions: Array.from({ length: PARTITIONS }, (_, partition) => ({
          partition,
          leader: 1,
          replicas: [1],
          inSync: [1],
          bounds: boundsOf(topic, partition),
        })),
      }),
    describeGroups: (topic) =>
      Promise.resolve({
        groups: [...groups]
          .filter(([, [first]]) => first!.topic === (topic ?? first!.topic))
          .map(detailsOf),
        gaps: [],
      }),
  }
}
