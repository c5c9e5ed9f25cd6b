import {
  clientProperties,
  clusterOptionsOf,
  type Scan,
  type ScanOptions,
} from '@rowtail/reader/internal'
import { chooseCluster } from '../cli/choose-cluster.js'
import { FAILED } from '../cli/exit-status.js'
import { clusterNames, type NamedCluster } from '../cli/named-clusters.js'
import { openCluster } from '../cli/open-cluster.js'
import { reportNotice } from '../cli/report.js'

import { App } from './app/app.js'
import { clusterWorkspace, type Workspace } from './app/workspace.js'
import { ClusterList } from './clusters/cluster-list.js'
import { GroupList } from './groups/group-list.js'
import { runScreen } from './terminal/run-screen.js'
import { Viewer } from './viewer/viewer.js'

type ClusterFlags = ScanOptions &
  NamedCluster & { readonly internal?: boolean; readonly state?: boolean }

/** Shows the views that `prepare` opens, until the user quits. The status is that of the topic in sight. */
async function run(prepare: (app: App) => Promise<void> | void): Promise<number> {
  const app = new App()
  try {
    await prepare(app)
    await runScreen(app, (redraw) => (app.onChange = redraw))
  } finally {
    await app.close()
  }
  const reader = app.view instanceof Viewer ? app.view.reader : undefined
  if (reader?.error) throw reader.error
  return reader?.failures ? FAILED : 0
}

/** Puts the lists beneath a view, so that Esc leads to them. */
function enter(app: App, workspace: Workspace): void {
  if (clusterNames().length > 0) app.push(new ClusterList(app, workspace))
  app.showTopics(workspace)
}

/** Shows a scan, or with `state` its latest rows. */
export function showScan(scan: Scan, flags: ClusterFlags): Promise<number> {
  return run(async (app) => {
    const label = flags.cluster ?? scan.source.origin
    const workspace =
      flags.file === undefined
        ? clusterWorkspace(label, clusterOptionsOf(scan, flags), () => {})
        : undefined
    if (workspace) enter(app, workspace)
    const viewer = app.adopt(scan, workspace, { state: flags.state })
    app.push(viewer)
    // A wrong topic name belongs on the command line, not on a screen that shows nothing else.
    await new Promise<void>((resolve) => {
      app.onChange = () => void (viewer.reader.state !== 'starting' && resolve())
      setTimeout(resolve, 1500).unref()
    })
    if (viewer.reader.error) throw viewer.reader.error
  })
}

/** A cluster that cannot be reached belongs on the command line, too. With none named, it lists the named ones. */
async function enterCluster(app: App, given: ClusterFlags): Promise<Workspace | undefined> {
  const isNamed =
    (given.table ?? clientProperties(given, reportNotice)['bootstrap.servers']) !== undefined
  const names = isNamed ? [] : clusterNames()
  if (names.length > 1) return void app.push(new ClusterList(app))
  const flags = names.length === 1 ? chooseCluster({ ...given, cluster: names[0] }) : given
  const opened = await openCluster(flags, reportNotice)
  const label = flags.cluster ?? opened.properties['bootstrap.servers']!
  const workspace = clusterWorkspace(label, flags, () => {}, opened.cluster)
  enter(app, workspace)
  return workspace
}

export function showTopics(flags: ClusterFlags): Promise<number> {
  return run(async (app) => void (await enterCluster(app, flags)))
}

export function showGroups(flags: ClusterFlags, topic: string | undefined): Promise<number> {
  return run(async (app) => {
    const workspace = await enterCluster(app, flags)
    if (workspace) app.push(new GroupList(app, workspace, topic))
  })
}

/** Shows the first of some scans, with the others a Tab away. */
export function showDemo(workspace: Workspace, scans: readonly Scan[]): Promise<number> {
  return run((app) => {
    app.showTopics(workspace)
    app.push(scans.map((scan) => app.adopt(scan, workspace))[0]!)
  })
}
