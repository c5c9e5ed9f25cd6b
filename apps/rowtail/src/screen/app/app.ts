import { RowtailError } from '@rowtail/core'
import { safeText } from '@rowtail/core/internal'
import type { Scan } from '@rowtail/reader/internal'
import { fit, message, span, spread, type Style, type Text, widthOf } from '../../text/text.js'
import type { Query } from '../state/running-query.js'
import type { ScreenModel } from '../terminal/screen-model.js'
import { TopicList } from '../topics/topic-list.js'
import { Viewer } from '../viewer/viewer.js'
import { OpenTopics } from './open-topics.js'
import type { Navigator, View } from './view.js'
import type { Workspace } from './workspace.js'

/** The lines around the body besides the footer: title, heading and status. */
const CHROME = 3

/** The whole screen: a stack of views, with the cluster's name above and messages below. */
export class App implements ScreenModel, Navigator {
  /** Set once there is a terminal to redraw. */
  onChange: (atOnce?: boolean) => void = () => {}
  private readonly stack: View[] = []
  private readonly topics = new OpenTopics()
  private readonly lists = new Map<Workspace, TopicList>()
  /** Those that were opened at a group's commit, and end when they are left. */
  private readonly passing = new Set<Viewer>()
  private readonly histories = new Map<string, string[]>()
  private remarks: { text: string; style: Style }[] = []
  /** Counts moves, so that a topic that opens late does not take over the screen. */
  private moves = 0
  private opening: string | undefined
  private quitting = false

  readonly changed = (atOnce?: boolean): void => this.onChange(atOnce)

  readonly say = (text: string, style: Style): void => {
    if (!this.remarks.some((remark) => remark.text === text)) this.remarks.push({ text, style })
    this.changed(true)
  }

  readonly complain = (error: unknown): void => {
    if (!(error instanceof RowtailError)) throw error
    this.say([error.reason, error.hint].filter(Boolean).join('. '), 'red')
  }

  get view(): View {
    return this.stack.at(-1)!
  }

  get typing(): boolean {
    return this.view.typing
  }

  get canGoBack(): boolean {
    return this.stack.length > 1
  }

  history(prompt: string): string[] {
    return this.histories.get(prompt) ?? this.histories.set(prompt, []).get(prompt)!
  }

  countOpen(workspace: Workspace | undefined): number {
    return this.topics.of(workspace).length
  }

  push(view: View): void {
    this.move(() => this.stack.push(view))
  }

  back(): void {
    if (!this.canGoBack) return
    const { view } = this
    this.move(() => this.stack.pop())
    if (view instanceof Viewer && this.passing.delete(view)) void view.stop()
  }

  quit(): void {
    this.quitting = true
  }

  showTopics(workspace: Workspace): void {
    if (!this.lists.has(workspace)) this.lists.set(workspace, new TopicList(this, workspace))
    this.push(this.lists.get(workspace)!)
  }

  /** Adds a scan that is open already, which its owner closes. */
  adopt(scan: Scan, workspace: Workspace | undefined, query: Query = {}): Viewer {
    const viewer = new Viewer(this, workspace, scan, query)
    this.topics.add(viewer, scan, true)
    return viewer
  }

  showTopic(workspace: Workspace, topic: string, at?: Query['jump']): void {
    const show = (viewer: Viewer): void => {
      if (!at) return this.push(viewer)
      // The record there must show, whatever the flags sought.
      const { source, tables, searchFrom } = viewer.scan
      const own = new Viewer(
        this,
        workspace,
        { source, tables, searchFrom, range: at },
        { jump: at },
        true,
      )
      this.passing.add(own)
      this.push(own)
    }
    const known = this.topics.use(workspace, topic)
    if (known) return show(known)
    const move = ++this.moves
    this.opening = topic
    workspace
      .open(topic, (text) => this.say(text, 'yellow'))
      .then(async (scan) => {
        if (move !== this.moves) return scan.close?.()
        const viewer = new Viewer(this, workspace, scan, {})
        this.topics.add(viewer, scan, false)
        show(viewer)
      })
      .catch((error: unknown) => {
        if (move !== this.moves) return
        this.opening = undefined
        this.complain(error)
      })
  }

  showNextTopic(): void {
    const { view } = this
    const open = this.topics.of(view.workspace)
    const at = open.indexOf(view as Viewer)
    if (at >= 0) this.move(() => this.stack.splice(-1, 1, open[(at + 1) % open.length]!))
  }

  press(key: string): 'quit' | undefined {
    if (key === '^C') return 'quit'
    if (key === 'Esc' && this.opening !== undefined) this.move(() => {})
    else this.attempt(() => this.view.press(key))
    return this.quitting ? 'quit' : undefined
  }

  paste(text: string): void {
    this.attempt(() => this.view.paste(text))
  }

  draw(width: number, height: number): Text[] {
    const { view, opening } = this
    const remarks = [
      ...this.remarks,
      ...(opening === undefined ? [] : [{ text: `Opening ${opening}…`, style: 'dim' as const }]),
    ]
    const said = remarks.flatMap(({ text, style }) => message(text, width, style))
    const own =
      said.length === 0 || (view instanceof Viewer && view.typing) ? view.footer(width) : []
    const footer = [...said.slice(0, Math.max(1, height - CHROME - 1 - own.length)), ...own].slice(
      -Math.max(1, height - CHROME - 1),
    )
    const room = Math.max(1, height - CHROME - footer.length)
    const { title, badge = [], heading, body, status } = view.draw(width, room)
    const label = safeText(view.workspace?.label ?? '')
    const place =
      label === ''
        ? []
        : [
            ...fit([span(label, 'magenta')], Math.min(widthOf(label), Math.floor(width / 3))),
            span(' › ', 'dim'),
          ]
    return [
      spread([...place, ...title], badge, width),
      heading,
      ...Array.from({ length: room }, (_, index) => body[index] ?? []),
      status,
      ...footer,
    ].map((line) => fit(line, width))
  }

  /** Ends every read and connection. */
  async close(): Promise<void> {
    this.moves++
    this.stack.at(-1)?.setShown(false)
    await Promise.all([this.topics.close(), ...[...this.passing].map((viewer) => viewer.stop())])
    const workspaces = new Set([
      ...this.lists.keys(),
      ...this.stack.flatMap(({ workspace }) => workspace ?? []),
    ])
    for (const workspace of workspaces) await workspace.close()
  }

  private attempt(action: () => void): void {
    this.remarks = []
    try {
      action()
    } catch (error) {
      this.complain(error)
    }
  }

  private move(change: () => unknown): void {
    this.moves++
    this.opening = undefined
    this.stack.at(-1)?.setShown(false)
    change()
    this.view.setShown(true)
    this.changed(true)
  }
}
