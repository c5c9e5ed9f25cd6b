import type { Cluster, Properties } from '@rowtail/kafka'
import {
  clientProperties,
  type ClusterOptions,
  connectCluster,
  loadPlugins,
  type NoticeListener,
  tableFactory,
  type TableOptions,
} from '@rowtail/reader/internal'
import { substituteEnv } from '@rowtail/table/internal'

/** Connects to the cluster that the flags name, or else their table. */
export async function openCluster(
  flags: ClusterOptions & TableOptions,
  onNotice: NoticeListener,
  signal?: AbortSignal,
): Promise<{ cluster: Cluster; properties: Properties }> {
  const properties =
    flags.table === undefined
      ? substituteEnv(clientProperties(flags, onNotice), process.env)
      : tableFactory(flags, { formats: await loadPlugins(flags.plugin) }, onNotice)().properties
  return { cluster: await connectCluster(properties, onNotice, signal), properties }
}
