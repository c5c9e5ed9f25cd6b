import { EventEmitter, once } from 'node:events'
import type { KafkaRecord } from '@rowtail/core'
import { selectRange } from '@rowtail/files/internal'
import type { DemoCluster, DemoCommit } from './demo-cluster.js'
import { memoryAdmin } from './memory-admin.js'

/** A cluster with no broker: the log is an array. */
export function memoryCluster(): DemoCluster {
  const log: KafkaRecord[] = []
  const ends = new Map<string, bigint>()
  const writes = new EventEmitter()
  const groups = new Map<string, readonly DemoCommit[]>()
  return {
    label: 'demo in process',
    admin: memoryAdmin(log, groups),
    join: (group) => Promise.resolve((commits) => void groups.set(group, commits)),
    source: (topic) => ({
      title: topic,
      origin: 'demo played in process, without Kafka',
      read({ from, until, partitions }, { signal, onEvent }) {
        const wanted = (record: KafkaRecord): boolean =>
          record.topic === topic && (partitions?.includes(record.partition) ?? true)
        return {
          positions: () => [],
          async *[Symbol.asyncIterator]() {
            onEvent({ type: 'started', message: '' })
            for (let next = 0; !signal?.aborted;) {
              const fresh = log.slice(next).filter(wanted)
              const start = next === 0 ? from : ({ at: 'earliest' } as const)
              next = log.length
              yield* selectRange([fresh], start, until)
              if (until) return
              if (next === log.length) await once(writes, 'write', { signal }).catch(() => {})
            }
          },
        }
      },
    }),
    write(records) {
      for (const record of records) {
        const partition = `${record.topic} ${record.partition}`
        const offset = ends.get(partition) ?? 0n
        ends.set(partition, offset + 1n)
        log.push({ ...record, offset, timestampType: 'CreateTime', leaderEpoch: null })
      }
      writes.emit('write')
    },
    close() {},
  }
}
