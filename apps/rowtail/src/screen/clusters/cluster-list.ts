import { safeText } from '@rowtail/core/internal'
import { chooseCluster } from '../../cli/choose-cluster.js'
import { type ClusterSummary, describeClusters } from '../../cli/describe-clusters.js'
import { span } from '../../text/text.js'
import type { Drawing, Navigator } from '../app/view.js'
import { clusterWorkspace, type Workspace } from '../app/workspace.js'
import { listHeading, listLine } from '../lists/filtered-list.js'
import { ListView } from '../lists/list-view.js'
import { titleText } from '../viewer/status.js'

/** The named clusters, and the one that the command line gave. */
export class ClusterList extends ListView<ClusterSummary & { readonly id: string }> {
  private readonly workspaces = new Map<string, Workspace>()
  private readonly given: Workspace | undefined

  constructor(app: Navigator, given?: Workspace) {
    super(app, undefined, 'type a part of the name')
    this.given = given
    if (given) this.workspaces.set(given.label, given)
  }

  setShown(shown: boolean): void {
    if (!shown) return
    const named = describeClusters()
    const isFirst = this.list.all.length === 0
    const unnamed = [...this.workspaces.keys()].filter(
      (label) => !named.some(({ name }) => name === label),
    )
    const all = [
      ...unnamed.map((name) => ({ name, brokers: null, security: null, registry: null })),
      ...named,
    ]
    this.list.set(all.map((one) => ({ ...one, id: one.name })))
    if (isFirst && this.given) this.list.select(this.given.label)
  }

  draw(width: number, height: number): Drawing {
    const name = Math.min(30, Math.max(7, ...this.list.all.map(({ id }) => id.length)))
    const widths = [name, Math.max(10, Math.min(60, width - name - 31)), 26]
    return {
      title: titleText('Clusters', []),
      heading: listHeading(['cluster', 'brokers', 'security'], widths),
      body: this.body(width, height, 'No cluster has a name.', ({ id, brokers, security }) =>
        listLine(
          [
            [span(safeText(id))],
            ...[brokers, security].map((text) => [span(safeText(text ?? ''), 'dim')]),
          ],
          widths,
        ),
      ),
      status: this.list.filterLine(width),
    }
  }

  protected commands(): Record<string, [string, () => void]> {
    return { Enter: ['open', () => this.list.selected && this.open(this.list.selected.name)] }
  }

  protected problems(): string[] {
    return this.list.all.flatMap(({ problem }) => problem ?? [])
  }

  private open(cluster: string): void {
    const { app, workspaces } = this
    if (!workspaces.has(cluster))
      workspaces.set(
        cluster,
        clusterWorkspace(cluster, chooseCluster({ cluster, property: {} }), (text) =>
          app.say(text, 'yellow'),
        ),
      )
    app.showTopics(workspaces.get(cluster)!)
  }
}
