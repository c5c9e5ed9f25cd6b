import { connect, type Cluster, type Properties } from '@rowtail/kafka'
import type { SinkSettings } from '@rowtail/table'
import { type Destination, cachePartitionCounts } from './sink-writer.js'

export type Delivery = Pick<SinkSettings, 'guarantee' | 'transactionalIdPrefix' | 'buffer'>

/** Connects to a sink's cluster. With no guarantee, the leader's word is enough. */
export async function connectDestination(
  properties: Properties,
  { guarantee, transactionalIdPrefix, buffer }: Delivery,
  onRetry: ((message: string) => void) | undefined,
): Promise<Destination & { readonly cluster: Cluster }> {
  const cluster = await connect({
    properties: { ...(guarantee === 'none' && { acks: '1' }), ...properties },
    onRetry,
  })
  return {
    cluster,
    guarantee,
    transactionalIdPrefix,
    buffer,
    countPartitions: cachePartitionCounts((topic) => cluster.countPartitions(topic)),
  }
}
