import type { Cluster, TopicInfo } from '@rowtail/kafka'
import type { Admin } from '@rowtail/kafka/internal'
import {
  type NoticeListener,
  openScan,
  type Scan,
  type ScanOptions,
} from '@rowtail/reader/internal'
import { openCluster } from '../../cli/open-cluster.js'

/** A cluster as the screen sees it. */
export interface Workspace {
  /** Its name, or else its brokers. */
  readonly label: string
  topics(): Promise<readonly TopicInfo[]>
  admin(): Promise<Admin>
  open(topic: string, onNotice: NoticeListener): Promise<Scan & { close?(): Promise<void> }>
  close(): Promise<void> | void
}

/** Without a `cluster`, it connects when it is first asked something, and again after a failure. `flags` hold for each topic. */
export function clusterWorkspace(
  label: string,
  flags: ScanOptions & { readonly internal?: boolean },
  onNotice: NoticeListener,
  cluster?: Cluster,
): Workspace {
  const closing = new AbortController()
  const { signal } = closing
  let connecting = cluster && Promise.resolve(cluster)
  const connected = (): Promise<Cluster> =>
    (connecting ??= openCluster(flags, onNotice, signal).then(
      ({ cluster }) => cluster,
      (error: unknown) => {
        connecting = undefined
        throw error
      },
    ))
  return {
    label,
    topics: async () =>
      (await (await connected()).topics()).filter(({ internal }) => flags.internal || !internal),
    admin: async () => (await import('@rowtail/kafka/internal')).adminOf(await connected()),
    // What was said of the cluster's properties once is not said for each topic.
    open: (topic, tell) =>
      openScan(
        { ...flags, topic },
        { onNotice: (text) => text.startsWith('the property ') || tell(text), signal },
      ),
    async close() {
      closing.abort()
      await connecting?.then(
        (cluster) => cluster.close(),
        () => {},
      )
    },
  }
}
