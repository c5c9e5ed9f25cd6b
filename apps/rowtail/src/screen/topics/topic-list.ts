import { RowtailError } from '@rowtail/core'
import { safeText } from '@rowtail/core/internal'
import type { TopicInfo } from '@rowtail/kafka'
import type { TopicSize } from '@rowtail/kafka/internal'
import { count } from '../../text/count.js'
import { span, type Text } from '../../text/text.js'
import { ageText } from '../../text/units.js'
import { Poll } from '../app/poll.js'
import type { Drawing, Navigator } from '../app/view.js'
import type { Workspace } from '../app/workspace.js'
import { GroupList } from '../groups/group-list.js'
import { listHeading, listLine } from '../lists/filtered-list.js'
import { ListView } from '../lists/list-view.js'
import { TextView } from '../lists/text-view.js'
import { titleText } from '../viewer/status.js'
import { topicLines, watchTopic } from './topic-page.js'

type Item = TopicInfo & { readonly id: string }

/** In milliseconds. */
const [LIST_INTERVAL, SIZE_INTERVAL] = [30_000, 5000]

/** A cluster's topics. Only those in sight are measured, so that thousands cost no more than a few. */
export class TopicList extends ListView<Item> {
  declare readonly workspace: Workspace
  private readonly names: Poll<readonly TopicInfo[]>
  private readonly sizes = new Map<string, { size: TopicSize | undefined; at: number }>()
  private widest = 0
  private measuring = false
  /** Why the last counts did not come. */
  private trouble: string | undefined
  private tick: NodeJS.Timeout | undefined

  constructor(app: Navigator, workspace: Workspace) {
    super(app, workspace, 'type a part of the name')
    this.names = new Poll(
      () => workspace.topics(),
      LIST_INTERVAL,
      () => {
        const topics = this.names.value ?? []
        this.widest = topics.reduce((most, { name }) => Math.max(most, name.length), 20)
        this.list.set(topics.map((topic) => ({ ...topic, id: topic.name })))
        app.changed(true)
      },
    )
  }

  setShown(shown: boolean): void {
    this.names.setRunning(shown)
    clearInterval(this.tick)
    if (shown) this.tick = setInterval(() => this.app.changed(), SIZE_INTERVAL).unref()
  }

  draw(width: number, height: number): Drawing {
    const { list, names } = this
    const widths = [Math.max(8, Math.min(this.widest, width - 46)), -10, -17, -11]
    const none = names.value ? 'This user may see no topic.' : names.problem ? '' : 'Connecting…'
    const body = this.body(width, height, none, (topic) => this.lineOf(topic, widths))
    void this.measure()
    return {
      title: titleText('Topics', []),
      badge: [span(`${count(list.matches.length)} of ${count(list.all.length)}`, 'dim')],
      heading: listHeading(['topic', 'partitions', 'records, at most', 'last record'], widths),
      body,
      status: list.filterLine(width),
    }
  }

  protected commands(): Record<string, [string, () => void]> {
    const { app, workspace } = this
    const withTopic = (use: (name: string) => void) => () =>
      this.list.selected && use(this.list.selected.name)
    const describe = (name: string): void => {
      const details = watchTopic(workspace, name, app.changed)
      app.push(
        new TextView(
          app,
          workspace,
          name,
          (width) => topicLines(details, width),
          (shown) => details.setRunning(shown),
        ),
      )
    }
    return {
      Enter: ['tail', withTopic((name) => app.showTopic(workspace, name))],
      '→': ['details', withTopic(describe)],
      Tab: ['groups', () => app.push(new GroupList(app, workspace))],
    }
  }

  protected problems(): string[] {
    return [this.names.problem ?? this.trouble ?? []].flat()
  }

  private lineOf({ name, partitions }: Item, widths: readonly number[]): Text {
    const { size, at } = this.sizes.get(name) ?? {}
    const records = size ? span(count(size.records)) : span(at === undefined ? '…' : '?', 'dim')
    const age = size?.newest === undefined ? '' : ageText(Date.now() - size.newest)
    return listLine(
      [[span(safeText(name))], [span(count(partitions), 'dim')], [records], [span(age, 'dim')]],
      widths,
    )
  }

  private async measure(): Promise<void> {
    const now = Date.now()
    const stale = this.list.visible.flatMap(({ name }) =>
      now - (this.sizes.get(name)?.at ?? 0) > SIZE_INTERVAL - 500 ? name : [],
    )
    if (this.measuring || stale.length === 0) return
    this.measuring = true
    const sizes = await this.workspace
      .admin()
      .then((admin) => admin.measureTopics(stale))
      .catch((error: unknown) => {
        if (!(error instanceof RowtailError)) throw error
        this.trouble = error.reason
      })
    for (const name of stale) this.sizes.set(name, { size: sizes?.get(name), at: Date.now() })
    if (sizes) this.trouble = undefined
    this.measuring = false
    this.app.changed(true)
  }
}
