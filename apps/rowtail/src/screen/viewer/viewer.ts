import { RowtailError } from '@rowtail/core'
import { safeText } from '@rowtail/core/internal'
import { parseStart, type Scan } from '@rowtail/reader/internal'
import { fit, type Span, span, spread, type Text } from '../../text/text.js'
import { type Action, actionFor } from '../help/keys.js'
import type { BackgroundReader } from '../state/background-reader.js'
import { type Query, RunningQuery } from '../state/running-query.js'
import { distance } from '../state/scroller.js'
import { parseSearch } from '../state/search.js'
import { TablePane } from '../table/table-pane.js'
import { Prompt } from '../terminal/prompt.js'
import type { ScreenModel } from '../terminal/screen-model.js'
import { copyLine, exportLines } from './export-lines.js'
import { Pages } from './pages.js'
import { hints, rateText, stateBadge, titleText, totals, watermarkText } from './status.js'

/** The lines around the body: title, column names, status and hints. */
const CHROME = 4

/** The state of the tail screen: what the keys do to it, and how it is drawn. */
export class Viewer implements ScreenModel {
  private readonly scans: readonly Scan[]
  private readonly onChange: () => void
  private scan: Scan
  private running: RunningQuery
  private pages = new Pages()
  private pane = new TablePane()
  private asking: { prompt: Prompt; answer: (text: string) => void } | undefined
  /** Stands in place of the hints until the next key. */
  private remark: Span | undefined
  private bodyHeight = 1
  private tick: NodeJS.Timeout | undefined

  /** Tab moves from one scan to the next. */
  constructor(scans: readonly Scan[], query: Query, onChange: () => void) {
    this.scans = scans
    this.scan = scans[0]!
    this.onChange = onChange
    for (const { tables } of scans) tables.onScreen = (text) => this.say(text, 'yellow')
    this.running = new RunningQuery(this.scan, query, onChange)
  }

  get reader(): BackgroundReader {
    return this.running.reader
  }

  press(key: string): 'quit' | undefined {
    const action = actionFor(key)
    if (action === 'quit' && (!this.asking || key === '^C')) return 'quit'
    this.remark = undefined
    try {
      if (this.asking) this.type(key, this.asking)
      else if (action) this.act(action)
    } catch (error) {
      this.complain(error)
    }
    this.running.hold()
    return undefined
  }

  draw(width: number, height: number): Text[] {
    const { running, scan, pages, pane, reader } = this
    this.bodyHeight = Math.max(1, height - CHROME)
    const end = running.scroller.window(reader.lines, this.bodyHeight)
    const [heading, ...body] = pages.open
      ? pages.draw(running, width, this.bodyHeight)
      : pane.draw(running, pages.columns, end, width)
    const { typed, failuresOnly, state } = running.query
    const marks = [
      state && 'current state',
      failuresOnly && 'failures only',
      typed && `/${typed}`,
      running.limits || false,
    ].filter((mark) => typeof mark === 'string')
    const rate = rateText(reader, width < 120 ? 8 : 20)
    // The sparkline moves on until it is flat, and then the screen rests.
    clearTimeout(this.tick)
    if (rate.length > 0 || reader.rate.history(1, Date.now() + 1000)[0])
      this.tick = setTimeout(this.onChange, 1000).unref()
    const status = spread(
      totals(running),
      [...watermarkText(reader), ...(pages.open ? [] : pane.sideways())],
      width,
    )
    return [
      spread(
        titleText(scan.source.title, [scan.tables.label, scan.source.origin], marks),
        [...rate, stateBadge(running)],
        width,
      ),
      heading!,
      ...Array.from({ length: this.bodyHeight }, (_, index) => body[index] ?? []),
      this.asking && this.remark ? [this.remark] : status,
      this.asking?.prompt.draw(width) ?? this.lastLine(),
    ].map((line) => fit(line, width))
  }

  private act(action: Action): void {
    const { pages, running, scan } = this
    const { query, scroller, reader } = running
    if (action === 'help' || action === 'columns' || action === 'partitions')
      return pages.toggle(action)
    if (action === 'copy') return this.copy()
    if (pages.open) return pages.press(action, running, this.bodyHeight)
    switch (action) {
      case 'pause':
        return scroller.move(reader.lines, scroller.following ? 0 : Infinity)
      case 'left':
      case 'right':
        return this.pane.scroll(action === 'left' ? -1 : 1)
      case 'open':
        scroller.move(reader.lines, 0)
        return reader.lines.end > 0 ? pages.toggle('record') : undefined
      case 'back':
        return this.goBack()
      case 'search':
        return this.ask(
          new Prompt('/', "total > 100 AND city = 'Lisbon', or plain text", query.typed),
          (text) => this.search(text),
        )
      case 'jump':
        return this.ask(
          new Prompt('jump to: ', '42, 1:42, 2024-03-01T12:30Z, 15m or earliest'),
          (text) => this.jump(text),
        )
      case 'export':
        return this.ask(
          new Prompt('write to: ', 'rows.jsonl, rows.csv or rows.capture'),
          (path) => {
            exportLines(reader.lines, path, scan).then(
              (text) => this.say(text, 'green'),
              (error) => this.complain(error),
            )
          },
        )
      case 'failures':
        return this.read({ ...query, state: false, failuresOnly: !query.failuresOnly || undefined })
      case 'state':
        return this.read({ typed: query.typed, search: query.search, state: !query.state })
      case 'format':
        scan.tables.cycle()
        return this.read(query)
      case 'next':
        if (this.scans.length === 1) return
        this.scan = this.scans[(this.scans.indexOf(scan) + 1) % this.scans.length]!
        this.pages = new Pages()
        return this.read({})
      default:
        return scroller.move(reader.lines, distance(action, this.bodyHeight) ?? 0)
    }
  }

  private read(query: Query): void {
    this.reader.stop()
    this.running = new RunningQuery(this.scan, query, this.onChange)
    this.pane = new TablePane()
  }

  private goBack(): void {
    const { running } = this
    if (running.progress !== undefined && !running.cancelled) {
      running.cancelled = true
      running.reader.stop()
    } else if (Object.values(running.query).some(Boolean)) this.read({})
  }

  private ask(prompt: Prompt, answer: (text: string) => void): void {
    this.asking = { prompt, answer }
  }

  /** An answer that throws leaves the prompt open, to be corrected. */
  private type(key: string, { prompt, answer }: NonNullable<Viewer['asking']>): void {
    if (key === 'Enter') answer(prompt.text.trim())
    if (key === 'Enter' || key === 'Esc') this.asking = undefined
    else prompt.press(key)
  }

  private search(typed: string): void {
    const search = typed === '' ? undefined : parseSearch(typed)
    if (search?.where !== undefined) this.scan.tables.base.where(search.where)
    this.read({ ...this.running.query, typed: typed || undefined, search })
  }

  /** A bare offset is in the selected line's partition. */
  private jump(text: string): void {
    if (text === '') return
    const partition =
      this.reader.lines.at(this.running.scroller.selected)?.decoded.record.partition ?? 0
    const from = parseStart(
      /^\d{1,11}$/.test(text) ? `${partition}:${text}` : text,
      Date.now(),
      'a jump',
    )
    this.read({
      ...this.running.query,
      jump: { from, ...(from.at === 'offsets' && { partitions: [...from.offsets.keys()] }) },
    })
  }

  private copy(): void {
    const line = this.reader.lines.at(this.running.scroller.selected)
    if (!line) return
    copyLine(line)
    this.say("Sent to the terminal's clipboard.", 'green')
  }

  private say(text: string, style: Span['style']): void {
    this.remark = span(safeText(text), style)
    this.onChange()
  }

  private complain(error: unknown): void {
    if (!(error instanceof RowtailError)) throw error
    this.say([error.reason, error.hint].filter(Boolean).join('. '), 'red')
  }

  private lastLine(): Text {
    const { running, pages, reader } = this
    const problem = reader.error?.message.replaceAll('\n', ' ') ?? reader.warning
    if (this.remark) return [this.remark]
    if (problem) return [span(safeText(problem), 'red')]
    if (pages.open) return pages.hints()
    const [doubt, ...more] =
      running.progress === undefined && reader.lines.end > 0 ? reader.doubts : []
    if (doubt)
      return [
        span(
          safeText(`${more.length > 0 ? `1 of ${more.length + 1} doubts, see i: ` : ''}${doubt}`),
          'yellow',
        ),
      ]
    const back =
      running.progress !== undefined
        ? 'cancel'
        : Object.values(running.query).some(Boolean) && 'back'
    return hints([
      back ? ['Esc', back] : this.scans.length > 1 ? ['Tab', 'next topic'] : ['↑↓←→', 'move'],
      ['Enter', 'open'],
      ['Space', running.scroller.following ? 'pause' : 'follow'],
      ['/', 'search'],
      ['s', 'state'],
      ['?', 'keys'],
      ['q', 'quit'],
    ])
  }
}
