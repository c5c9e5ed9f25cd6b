import type { Source } from '@rowtail/reader/internal'
import type { DemoRecord } from './orders.js'

/** Where the demo's records are written and read. */
export interface DemoCluster {
  source(topic: string): Source
  write(records: DemoRecord[]): Promise<void> | void
  close(): Promise<void> | void
}
