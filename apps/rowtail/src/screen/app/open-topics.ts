import type { Scan } from '@rowtail/reader/internal'
import type { Viewer } from '../viewer/viewer.js'
import type { Workspace } from './workspace.js'

interface OpenTopic {
  readonly viewer: Viewer
  readonly close: () => Promise<void> | undefined
  /** One from the command line has flags of its own, and could not be opened again. */
  readonly pinned: boolean
}

/** Each holds a buffer and connections. */
const MOST_UNPINNED = 4

/** The topics that keep their place while another is shown, the longest unused first. */
export class OpenTopics {
  private topics: OpenTopic[] = []
  /** In the order that they were opened, for Tab. */
  private order: Viewer[] = []

  add(viewer: Viewer, scan: Scan & { close?(): Promise<void> }, pinned: boolean): void {
    this.topics.push({ viewer, close: () => (pinned ? undefined : scan.close?.()), pinned })
    this.order.push(viewer)
    const unpinned = this.topics.filter((topic) => !topic.pinned)
    if (unpinned.length > MOST_UNPINNED)
      void this.close(({ viewer }) => viewer === unpinned[0]!.viewer)
  }

  /** Marks it as the latest used. */
  use(workspace: Workspace, name: string): Viewer | undefined {
    const found = this.topics.find(
      ({ viewer }) => viewer.workspace === workspace && viewer.scan.source.title === name,
    )
    if (found) this.topics = [...this.topics.filter((topic) => topic !== found), found]
    return found?.viewer
  }

  of(workspace: Workspace | undefined): Viewer[] {
    return this.order.filter((viewer) => viewer.workspace === workspace)
  }

  async close(which: (topic: OpenTopic) => boolean = () => true): Promise<void> {
    const closing = this.topics.filter(which)
    this.topics = this.topics.filter((topic) => !closing.includes(topic))
    this.order = this.order.filter((viewer) => !closing.some((topic) => topic.viewer === viewer))
    await Promise.all(closing.map(({ viewer, close }) => viewer.stop().then(close)))
  }
}
