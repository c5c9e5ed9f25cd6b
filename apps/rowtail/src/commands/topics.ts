import {
  clientProperties,
  type ClusterOptions,
  connectCluster,
  loadPlugins,
  tableFactory,
  type TableOptions,
} from '@rowtail/reader/internal'
import { substituteEnv } from '@rowtail/table/internal'
import { reportNotice } from '../cli/report.js'
import { openPipe } from '../print/pipe.js'
import { hasTerminal, loadScreens } from '../screen/load-screens.js'
import { alignColumns } from '../text/align-columns.js'

export interface TopicsFlags extends ClusterOptions, TableOptions {
  readonly internal?: boolean
  readonly output?: 'names' | 'jsonl' | 'table'
}

export async function topics(flags: TopicsFlags): Promise<number> {
  const properties =
    flags.table === undefined
      ? substituteEnv(clientProperties(flags, reportNotice), process.env)
      : tableFactory(flags, { formats: await loadPlugins(flags.plugin) }, reportNotice)().properties
  const cluster = await connectCluster(properties, reportNotice)
  const all = await cluster.topics().finally(() => cluster.close())
  const shown = all.filter(({ internal }) => flags.internal || !internal)
  if (flags.output === undefined && hasTerminal()) {
    const name = await (await loadScreens()).pickTopic(shown, properties['bootstrap.servers']!)
    return name === undefined
      ? 0
      : (await import('./tail.js')).tail([name], { ...flags, output: undefined })
  }
  const lines = {
    names: () => shown.map(({ name }) => name),
    jsonl: () => shown.map((topic) => JSON.stringify(topic)),
    table: () =>
      alignColumns([
        ['topic', 'partitions'],
        ...shown.map(({ name, partitions }) => [name, `${partitions}`]),
      ]),
  }[flags.output ?? 'names']()
  await openPipe(false).write(lines.map((line) => `${line}\n`).join(''))
  return 0
}
