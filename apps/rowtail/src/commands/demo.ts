import { type Scan, tableFactory, TopicTables } from '@rowtail/reader/internal'
import { report, reportNotice } from '../cli/report.js'
import type { DemoCluster } from '../demo/demo-cluster.js'
import { kafkaCluster } from '../demo/kafka-cluster.js'
import { memoryCluster } from '../demo/memory-cluster.js'
import { ORDER_COLUMNS, PARTITIONS } from '../demo/orders.js'
import { demoSchemas } from '../demo/other-topics.js'
import { BACKLOG, backlog, play, stalledCommits, TOPICS } from '../demo/play.js'
import type { Workspace } from '../screen/app/workspace.js'
import { printChanges } from '../print/print-changes.js'
import { hasTerminal, loadScreens } from '../screen/load-screens.js'

/** The demo's broken record is on purpose, so it does not count toward the exit status. */
export async function demo(_: readonly string[], flags: { broker: boolean }): Promise<number> {
  const cluster = (flags.broker ? await tryBroker() : undefined) ?? memoryCluster()
  try {
    await cluster.write(backlog(Date.now()))
    const scans = TOPICS.map((topic) => scanOf(cluster, topic))
    const scan = scans[0]!
    if (hasTerminal()) {
      const { showDemo } = await loadScreens()
      const commit = await cluster.join('billing', 'orders')
      let orders = BACKLOG
      await commit(stalledCommits(orders))
      const stop = new AbortController()
      const playing = play(async (records) => {
        await cluster.write(records)
        await commit(stalledCommits(++orders))
      }, stop.signal)
      await Promise.all([
        showDemo(workspaceOf(cluster), scans).finally(() => stop.abort()),
        playing,
      ])
    } else {
      report(`${scan.source.origin}; one record is broken on purpose`)
      await printChanges({ ...scan, range: { ...scan.range, until: { at: 'end' } } }, 'jsonl')
    }
    return 0
  } finally {
    await cluster.close()
  }
}

function workspaceOf(cluster: DemoCluster): Workspace {
  const topics = TOPICS.toSorted().map((name) => ({
    name,
    partitions: PARTITIONS,
    internal: false,
  }))
  return {
    label: cluster.label,
    topics: () => Promise.resolve(topics),
    admin: () => Promise.resolve(cluster.admin),
    open: (topic) => Promise.resolve(scanOf(cluster, topic)),
    close() {},
  }
}

/** The orders have declared columns. The other topics are read with no configuration. */
function scanOf(cluster: DemoCluster, topic: string): Scan {
  const typed = topic === 'orders'
  const make = tableFactory({ topic, columns: typed ? ORDER_COLUMNS : undefined }, {}, reportNotice)
  return {
    source: cluster.source(topic),
    tables: new TopicTables({
      make,
      base: make({ format: 'json' }),
      detect: { value: !typed, key: !typed },
      schemas: demoSchemas,
      onNotice: reportNotice,
    }),
    range: { from: { at: 'last', count: BACKLOG } },
    searchFrom: { at: 'earliest' },
  }
}

async function tryBroker(): Promise<DemoCluster | undefined> {
  try {
    return await kafkaCluster(TOPICS, report)
  } catch (error) {
    report(`Kafka did not start, so the demo plays in process: ${(error as Error).message}`)
    return undefined
  }
}
