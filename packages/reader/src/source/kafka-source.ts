import type { KafkaRecord } from '@rowtail/core'
import { wrongCall } from '@rowtail/core/internal'
import type { Cluster, Properties, ReadOptions } from '@rowtail/kafka'
import type { NoticeListener } from '../options/scan-options.js'
import type { Source } from './source.js'

/** Connects, after saying once which properties have no effect. */
export async function connectCluster(
  properties: Properties,
  onNotice: NoticeListener,
  signal?: AbortSignal,
): Promise<Cluster> {
  if (!properties['bootstrap.servers'])
    throw wrongCall('no broker was named', 'Add -b host:9092, or -c NAME.')
  // Reading a file starts sooner without the client.
  const { checkProperties, connect } = await import('@rowtail/kafka')
  for (const line of checkProperties(properties)) onNotice(line)
  return connect({ properties, signal })
}

export function kafkaSource(
  cluster: Cluster,
  origin: string,
  { topics, discoveryInterval }: Pick<ReadOptions, 'topics' | 'discoveryInterval'>,
): Source {
  return {
    title:
      topics instanceof RegExp
        ? topics.source.slice('^(?:'.length, -')$'.length)
        : topics.join(', '),
    origin,
    read: (range, controls) => cluster.read({ topics, discoveryInterval, ...range, ...controls }),
  }
}

/** A topic's newest records, to tell its format from. */
export async function newestRecords(cluster: Cluster, topic: string): Promise<KafkaRecord[]> {
  const records: KafkaRecord[] = []
  for await (const batch of cluster.read({
    topics: [topic],
    from: { at: 'last', count: 50 },
    until: { at: 'end' },
  }))
    records.push(...batch)
  return records
}
