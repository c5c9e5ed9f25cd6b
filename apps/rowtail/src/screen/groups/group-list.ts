import { safeText } from '@rowtail/core/internal'
import type { GroupDetails, GroupPosition, GroupReport } from '@rowtail/kafka/internal'
import { count, counted } from '../../text/count.js'
import { noGroups, POSITION_TITLES, positionCells, totalLag } from '../../text/group-text.js'
import { span, type Text, widthOf } from '../../text/text.js'
import { Poll } from '../app/poll.js'
import type { Drawing, Navigator } from '../app/view.js'
import type { Workspace } from '../app/workspace.js'
import { listHeading, listLine } from '../lists/filtered-list.js'
import { ListView } from '../lists/list-view.js'
import { titleText } from '../viewer/status.js'

/** A group's own line, or one of its partitions or idle members. */
interface Item {
  readonly id: string
  readonly cells: readonly Text[]
  /** Where Enter leads. */
  readonly position: GroupPosition | undefined
  readonly group: string
}

const INTERVAL = 3000
const byLag = (a: bigint | null, b: bigint | null): number => Number((b ?? -1n) - (a ?? -1n))

function itemsOf(details: GroupDetails): Item[] {
  const { group, state, members, partitions } = details
  const lag = totalLag(details)
  const lagSpan = (text: string, amount: bigint | null): Text => [
    span(text, amount ? 'yellow' : 'dim'),
  ]
  const topics = [...new Set(partitions.map(({ topic }) => topic))]
  return [
    {
      id: `${group} ${topics.join(' ')}`,
      group,
      position: partitions.toSorted((a, b) => byLag(a.lag, b.lag))[0],
      cells: [
        [span(safeText(group), 'bold')],
        [],
        [],
        lagSpan(lag === null ? '-' : count(lag), lag),
        [span(safeText(`${state}, ${counted(members.length, 'member')}`))],
      ],
    },
    ...partitions.map((position) => {
      const [commit, end, own, member] = positionCells(position, details)
      const name = `${position.topic} ${position.partition}`
      const cells = [
        [span(`  ${safeText(name)}`)],
        [span(commit!)],
        [span(end!)],
        lagSpan(own!, position.lag),
        [span(member!, 'dim')],
      ]
      return { id: `${group} ${name}:`, group, position, cells }
    }),
    ...members
      .filter((member) => member.partitions.length === 0)
      .map(({ id, clientId, host }) => ({
        id: `${group} ${id}`,
        group,
        position: undefined,
        cells: [
          [span('  no partition', 'dim')],
          [],
          [],
          [],
          [span(safeText(`${clientId} on ${host}`), 'dim')],
        ],
      })),
  ]
}

/** The consumer groups with their partitions, the furthest behind first. */
export class GroupList extends ListView<Item> {
  declare readonly workspace: Workspace
  private readonly topic: string | undefined
  private readonly report: Poll<GroupReport>
  /** The order of the first answer stays, so that lines do not move under the cursor. */
  private readonly ranks = new Map<string, number>()
  private widest = [0, 0, 0, 0]

  constructor(app: Navigator, workspace: Workspace, topic?: string) {
    super(app, workspace, 'type a part of a group or a topic')
    this.topic = topic
    this.report = new Poll(
      async () => (await workspace.admin()).describeGroups(topic),
      INTERVAL,
      () => this.learn(),
    )
  }

  setShown(shown: boolean): void {
    this.report.setRunning(shown)
  }

  draw(width: number, height: number): Drawing {
    const { list, report, topic } = this
    const [name = 0, ...numbers] = this.widest.map((cells) => Math.max(6, cells))
    const left = width - numbers.reduce((sum, cells) => sum + cells + 2, 3)
    const first = Math.min(Math.max(name, 17), Math.max(17, left - 24))
    const widths = [first, ...numbers.map((cells) => -cells), Math.max(0, left - first)]
    const none = report.value
      ? `Nothing to show: ${noGroups(topic)}.`
      : report.problem
        ? ''
        : 'Asking the cluster…'
    return {
      title: titleText('Groups', topic === undefined ? [] : [topic]),
      badge: [span(report.value ? counted(report.value.groups.length, 'group') : '', 'dim')],
      heading: listHeading(['group, partition', ...POSITION_TITLES], widths),
      body: this.body(width, height, none, ({ cells }) => listLine(cells, widths)),
      status: list.filterLine(width),
    }
  }

  protected commands(): Record<string, [string, () => void]> {
    return { Enter: ['open the record at the commit', () => this.open()] }
  }

  protected problems(): string[] {
    const { problem, value } = this.report
    return problem
      ? [problem]
      : (value?.gaps ?? []).map(({ reason }) => `Groups are missing: ${reason}`)
  }

  private learn(): void {
    const groups = (this.report.value?.groups ?? []).toSorted((a, b) =>
      byLag(totalLag(a), totalLag(b)),
    )
    for (const { group } of groups)
      if (!this.ranks.has(group)) this.ranks.set(group, this.ranks.size)
    const items = groups
      .sort((a, b) => this.ranks.get(a.group)! - this.ranks.get(b.group)!)
      .flatMap(itemsOf)
    this.widest = this.widest.map((_, at) =>
      items.reduce((most, { cells }) => Math.max(most, widthOf(cells[at]!)), 0),
    )
    this.list.set(items)
    this.app.changed(true)
  }

  private open(): void {
    const { app, workspace } = this
    const { group, position } = this.list.selected ?? {}
    if (group === undefined) return
    if (position?.committed == null)
      return app.say(`${group} has no commit here, so there is no record to open.`, 'yellow')
    const { topic, partition, committed, start, end } = position
    if (end !== null && committed >= end)
      return app.say(
        `${group} has read all of ${topic} partition ${partition}, so no record waits at its commit.`,
        'green',
      )
    app.showTopic(workspace, topic, {
      from: { at: 'offsets', offsets: new Map([[partition, committed]]) },
      partitions: [partition],
    })
    if (start !== null && committed < start)
      app.say(
        `The record at the commit, ${committed}, has expired. This is the oldest that is left.`,
        'yellow',
      )
  }
}
