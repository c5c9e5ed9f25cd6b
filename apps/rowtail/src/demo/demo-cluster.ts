import type { TopicPartition } from '@rowtail/kafka'
import type { Admin } from '@rowtail/kafka/internal'
import type { Source } from '@rowtail/reader/internal'
import type { DemoRecord } from './orders.js'

/** A group's commit. */
export type DemoCommit = TopicPartition & { readonly offset: bigint }

/** Where the demo's records are written and read. */
export interface DemoCluster {
  readonly label: string
  readonly admin: Admin
  source(topic: string): Source
  write(records: DemoRecord[]): Promise<void> | void
  /** Starts a group with one member, and gives the function that commits for it. */
  join(
    group: string,
    topic: string,
  ): Promise<(commits: readonly DemoCommit[]) => Promise<void> | void>
  close(): Promise<void> | void
}
