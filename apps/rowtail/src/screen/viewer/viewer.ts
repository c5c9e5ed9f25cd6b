import type { Scan } from '@rowtail/reader/internal'
import { message, spread, type Text } from '../../text/text.js'
import type { Drawing, Navigator, View } from '../app/view.js'
import type { Workspace } from '../app/workspace.js'
import { GroupList } from '../groups/group-list.js'
import { type Action, actionFor } from '../help/keys.js'
import type { RecordPage } from '../record/record-page.js'
import type { BackgroundReader } from '../state/background-reader.js'
import { type Query, type QueryListener, RunningQuery } from '../state/running-query.js'
import { distance } from '../state/scroller.js'
import { namesIn } from '../state/search.js'
import { TablePane } from '../table/table-pane.js'
import { Prompt, type PromptOptions } from '../terminal/prompt.js'
import { watchTopic } from '../topics/topic-page.js'
import { copy, exportLines, lineContent } from './export-lines.js'
import { Pages } from './pages.js'
import { fieldQuery, jumpQuery, keyQuery, searchQuery } from './queries.js'
import { hints, marksOf, rateText, stateBadge, titleText, totals, watermarkText } from './status.js'

/** How many lines on each side of the selected one give Tab its names. */
const NAMING_LINES = 10

/** A topic's records: what the keys do to them, and how they are drawn. */
export class Viewer implements View {
  readonly workspace: Workspace | undefined
  readonly scan: Scan
  private readonly app: Navigator
  /** What Esc returns to, before it leaves. */
  private readonly home: Query
  private readonly pages = new Pages(() => this.app.changed())
  private started: RunningQuery | undefined
  private first: Query
  private pane = new TablePane()
  private asking: { prompt: Prompt; answer: (text: string) => void } | undefined
  private loadingOlder = false
  private readonly listener: QueryListener
  private shown = false
  private bodyHeight = 1
  private tick: NodeJS.Timeout | undefined

  /** It starts to read when it is first shown. `atRecord` opens it on the page of its first record. */
  constructor(
    app: Navigator,
    workspace: Workspace | undefined,
    scan: Scan,
    query: Query,
    atRecord = false,
  ) {
    this.app = app
    this.workspace = workspace
    this.scan = scan
    this.first = query
    this.home = atRecord ? query : {}
    this.listener = { onChange: app.changed, onRemark: (text) => app.say(text, 'yellow') }
    if (atRecord) this.pages.toggle('record')
  }

  get reader(): BackgroundReader {
    return this.running.reader
  }

  get typing(): boolean {
    return this.asking !== undefined
  }

  private get running(): RunningQuery {
    return (this.started ??= new RunningQuery(this.scan, this.first, this.listener))
  }

  /** The topic of the selected line, where a read has several. */
  private get topic(): string {
    const { line, reader } = this.running
    return (
      (line?.decoded.record ?? reader.read.stream.positions()[0])?.topic ?? this.scan.source.title
    )
  }

  private get isAway(): boolean {
    const { query } = this.running
    return query !== this.home && Object.values(query).some(Boolean)
  }

  setShown(shown: boolean): void {
    this.shown = shown
    this.reader.suspend(!shown)
    this.pages.details?.setRunning(shown)
  }

  async stop(): Promise<void> {
    await this.started?.stop()
  }

  press(key: string): void {
    const { asking, running } = this
    const action = actionFor(key)
    // Keys may come faster than frames, and must act on the line that would show.
    running.scroller.window(running.reader.lines, this.bodyHeight)
    if (asking) {
      if (key === 'Enter') asking.prompt.remember()
      // An answer that throws leaves the prompt open, to be corrected.
      if (key === 'Enter') asking.answer(asking.prompt.text.trim())
      if (key === 'Enter' || key === 'Esc') this.asking = undefined
      else asking.prompt.press(key)
    } else if (action) this.act(action)
    if (this.pages.open !== 'partitions')
      this.pages.details = void this.pages.details?.setRunning(false)
    this.running.hold()
  }

  /** With no prompt open, it starts a search. */
  paste(text: string): void {
    if (!this.asking) this.act('search')
    this.asking?.prompt.paste(text)
  }

  footer(width: number): Text[] {
    const { running, pages, reader, app } = this
    if (this.asking) return this.asking.prompt.draw(width)
    const problem = reader.error?.message.replaceAll('\n', ' ') ?? reader.warning
    const [doubt, ...more] =
      !pages.open && running.progress === undefined && reader.lines.end > 0 ? reader.doubts : []
    const escape =
      running.progress !== undefined
        ? 'cancel'
        : this.isAway || this.home.jump
          ? 'back'
          : app.canGoBack && 'topics'
    return [
      ...(problem ? message(problem, width, 'red') : []),
      ...(doubt
        ? message(
            `${more.length > 0 ? `1 of ${more.length + 1} doubts, see i: ` : ''}${doubt}`,
            width,
            'yellow',
          )
        : []),
      hints(
        pages.open
          ? pages.hints
          : [
              escape ? ['Esc', escape] : ['↑↓←→', 'move'],
              ...(app.countOpen(this.workspace) > 1 && !this.home.jump
                ? [['Tab', 'next topic'] as const]
                : []),
              ['Enter', 'open'],
              ['Space', running.scroller.following ? 'pause' : 'follow'],
              ['/', 'search'],
              ...(width >= 100
                ? ([
                    ['=', "key's history"],
                    ['s', 'state'],
                  ] as const)
                : []),
              ['?', 'keys'],
              ['q', 'quit'],
            ],
      ),
    ]
  }

  draw(width: number, height: number): Drawing {
    const { running, scan, pages, pane, reader } = this
    this.bodyHeight = height
    const end = running.scroller.window(reader.lines, height)
    const [heading, ...body] = pages.open
      ? pages.draw(running, width, height)
      : pane.draw(running, pages.columns, end, width)
    const marks = marksOf(running)
    const rate = width < 120 && marks.length > 0 ? [] : rateText(reader, width < 120 ? 8 : 20)
    // The sparkline moves on until it is flat, and then the screen rests.
    clearTimeout(this.tick)
    if (rate.length > 0 || reader.rate.history(1, Date.now() + 1000)[0])
      this.tick = setTimeout(this.app.changed, 1000).unref()
    const [left, right] = pages.record(running)?.status() ?? [
      totals(running),
      [...watermarkText(reader), ...(pages.open ? [] : pane.sideways())],
    ]
    const details = [scan.tables.label, ...(this.workspace ? [] : [scan.source.origin])]
    return {
      title: titleText(scan.source.title, details, marks),
      badge: [...rate, stateBadge(running, this.loadingOlder)],
      heading: heading!,
      body,
      status: spread(left, right, width),
    }
  }

  private act(action: Action): void {
    const { pages, running, app, workspace } = this
    const record = pages.record(running)
    if (action === 'quit') return app.quit()
    if (action === 'partitions' && workspace && !pages.details)
      (pages.details = watchTopic(workspace, this.topic, app.changed)).setRunning(true)
    if (action === 'help' || action === 'columns' || action === 'partitions')
      return pages.toggle(action)
    if (action === 'groups')
      return workspace
        ? app.push(new GroupList(app, workspace, this.topic))
        : app.say('A file has no consumer groups.', 'yellow')
    if (action === 'next') return app.showNextTopic()
    if (action === 'copy') return this.copy(record)
    if (record) return this.actOnRecord(action, record)
    return pages.open ? pages.press(action, running, this.bodyHeight) : this.actOnTable(action)
  }

  private actOnRecord(action: Action, record: RecordPage): void {
    const { pages, running } = this
    if (action === 'left' || action === 'right') this.move(action === 'left' ? -1 : 1)
    else if (action === 'search')
      this.ask({ label: 'find: ', example: 'a name or a value in this record' }, (text) =>
        record.search(text),
      )
    else if (action === 'same') {
      this.read(fieldQuery(running, record))
      pages.toggle('record')
    } else pages.press(action, running, this.bodyHeight)
  }

  private actOnTable(action: Action): void {
    const { running, scan, app } = this
    const { query, scroller, reader } = running
    switch (action) {
      case 'pause':
        return scroller.move(reader.lines, scroller.following ? 0 : Infinity)
      case 'left':
      case 'right':
        return this.pane.scroll(action === 'left' ? -1 : 1)
      case 'open':
        if (!running.line) return
        scroller.move(reader.lines, 0)
        return this.pages.toggle('record')
      case 'back':
        return this.goBack()
      case 'search':
        return this.ask(
          {
            label: '/',
            example: "total > 100 AND city = 'Lisbon', or plain text",
            text: query.typed,
            words: () => this.names(),
          },
          (text) => this.read(searchQuery(this.running, scan, text)),
        )
      case 'jump':
        return this.ask(
          { label: 'jump to: ', example: '42, 1:42, 2024-03-01T12:30Z, 15m or earliest' },
          (text) => text !== '' && this.read(jumpQuery(this.running, text)),
        )
      case 'export':
        return this.ask(
          { label: 'write to: ', example: 'rows.jsonl, rows.csv or rows.capture' },
          (path) => {
            exportLines(this.running, path, scan).then(
              (text) => app.say(text, 'green'),
              app.complain,
            )
          },
        )
      case 'same':
        return this.read(keyQuery(running))
      case 'failures':
        return this.read({ ...query, state: false, failuresOnly: !query.failuresOnly || undefined })
      case 'state':
        return this.read({
          typed: query.typed,
          search: query.search,
          key: query.key,
          state: !query.state,
        })
      case 'format':
        scan.tables.cycle()
        return this.read(query)
      default: {
        const by = distance(action, this.bodyHeight)
        if (by !== undefined) this.move(by)
      }
    }
  }

  /** A move up from the first line loads older records. */
  private move(by: number): void {
    const { running, app } = this
    const { scroller, reader, query } = running
    const atTop = by < 0 && scroller.selected <= reader.lines.first
    scroller.move(reader.lines, by)
    if (!atTop || query.state || this.loadingOlder || reader.state === 'starting') return
    this.loadingOlder = true
    running
      .older()
      .then((older) => {
        if (this.running !== running) return void older?.stop()
        if (!older) return app.say('There is no older record.', 'dim')
        void running.stop()
        this.started = older
        const { lines } = older.reader
        if (lines.end > 0 && older.scroller.selected === lines.first)
          app.say('No line in the records just before. Go up again to look further.', 'yellow')
        older.scroller.move(lines, Math.max(by, -this.bodyHeight))
        older.reader.suspend(!this.shown)
      }, app.complain)
      .finally(() => {
        this.loadingOlder = false
        app.changed(true)
      })
  }

  private read(query: Query): void {
    void this.running.stop()
    this.started = new RunningQuery(this.scan, query, this.listener)
    this.pane = new TablePane()
  }

  private goBack(): void {
    const { running } = this
    if (running.progress !== undefined && !running.cancelled) {
      running.cancelled = true
      running.reader.stop()
    } else if (this.isAway) this.read(this.home)
    else this.app.back()
  }

  private ask(options: PromptOptions, answer: (text: string) => void): void {
    this.asking = {
      prompt: new Prompt({ ...options, history: this.app.history(options.label) }),
      answer,
    }
  }

  private names(): string[] {
    const { reader, scroller } = this.running
    const near = Array.from({ length: 2 * NAMING_LINES }, (_, at) =>
      reader.lines.at(scroller.selected - NAMING_LINES + at),
    )
    const known = Object.fromEntries(
      [
        ...reader.fields.types.keys(),
        ...(this.scan.tables.base.columns ?? []).map(({ name }) => name),
      ].map((name) => [name, null]),
    )
    return namesIn([known, ...near.map((line) => (line?.whole ?? line)?.row ?? {})])
  }

  private copy(record: RecordPage | undefined): void {
    const { line } = this.running
    if (!line) return
    const value = record?.content
    copy(value ?? lineContent(line))
    this.app.say(`Sent the ${value ? 'value' : 'line'} to the terminal's clipboard.`, 'green')
  }
}
