import { safeText } from '@rowtail/core/internal'
import { type ClusterOptions, readConfig, type TableOptions } from '@rowtail/reader/internal'
import type { NamedCluster } from '../cli/named-clusters.js'
import { openCluster } from '../cli/open-cluster.js'
import { reportNotice } from '../cli/report.js'
import { printLines } from '../print/standard-output.js'
import { hasTerminal, loadScreens } from '../screen/load-screens.js'
import { alignColumns } from '../text/align-columns.js'
import { escapeControls } from '../text/escape-controls.js'

export interface TopicsFlags extends ClusterOptions, TableOptions, NamedCluster {
  readonly internal?: boolean
  readonly output?: 'names' | 'jsonl' | 'table'
}

export async function topics(_: readonly string[], given: TopicsFlags): Promise<number> {
  const flags = readConfig(given, reportNotice)
  if (flags.output === undefined && hasTerminal()) return (await loadScreens()).showTopics(flags)
  const { cluster } = await openCluster(flags, reportNotice)
  const all = await cluster.topics().finally(() => cluster.close())
  const shown = all.filter(({ internal }) => flags.internal || !internal)
  const lines = {
    names: () => shown.map(({ name }) => name),
    jsonl: () => shown.map((topic) => escapeControls(JSON.stringify(topic))),
    table: () =>
      alignColumns([
        ['topic', 'partitions'],
        ...shown.map(({ name, partitions }) => [safeText(name), `${partitions}`]),
      ]),
  }[flags.output ?? 'names']()
  await printLines(lines)
  return 0
}
