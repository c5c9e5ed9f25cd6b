import type { KafkaRecord, Start } from '@rowtail/core'
import {
  describeLimits,
  type Range,
  readScan,
  type Scan,
  shareRead,
} from '@rowtail/reader/internal'
import { BackgroundReader } from './background-reader.js'
import type { Line } from './line.js'
import { findOlder } from './older-records.js'
import { Scroller } from './scroller.js'
import type { Search } from './search.js'

/** What the user has asked of a scan since it opened. */
export interface Query {
  /** As it was typed. */
  readonly typed?: string | undefined
  readonly search?: Search | undefined
  /** Only the records with this key. */
  readonly key?: { readonly bytes: Uint8Array; readonly text: string } | undefined
  readonly failuresOnly?: boolean | undefined
  readonly state?: boolean | undefined
  readonly jump?: Pick<Range, 'from' | 'partitions'> | undefined
}

/** Hears what a query's read has to say. */
export interface QueryListener {
  readonly onChange: (atOnce?: boolean) => void
  /** Hears of something that the user should know of the topic's format. */
  readonly onRemark: (text: string) => void
}

/** An earlier start for a query, with the record that stood first before. */
interface Rewind {
  readonly from: Start
  readonly anchor: KafkaRecord | undefined
}

/** How many lines one step back aims for, and how many records it may read for them. */
const [OLDER_LINES, MOST_OLDER_RECORDS] = [500, 100_000]

/** One read of a scan, for one query. A new query starts a new read. */
export class RunningQuery {
  readonly query: Query
  readonly reader: BackgroundReader
  readonly scroller: Scroller
  readonly range: Range
  /** What a search or a fold leaves out, in words. It is empty if it covers all, or is neither. */
  readonly limits: string
  /** Whether the user stopped the scan before its end. */
  cancelled = false
  private readonly scan: Scan
  private readonly listener: QueryListener
  private readonly stopping = new AbortController()
  private readonly scans: boolean
  private caughtUp = false
  /** Set until the read has come to the anchor. */
  private seeking: { anchor: KafkaRecord; found?: () => void } | undefined

  constructor(scan: Scan, query: Query, listener: QueryListener, rewind?: Rewind) {
    const { search, key, failuresOnly, state, jump } = query
    this.scan = scan
    this.query = query
    this.listener = listener
    this.scans = Boolean(search ?? key ?? failuresOnly) || Boolean(state)
    const asked = { ...scan.range, ...(this.scans && { from: scan.searchFrom }), ...jump }
    this.range = { ...asked, ...(rewind && { from: rewind.from }), byTime: !state }
    this.limits =
      this.scans || (scan.where ?? scan.grep) !== undefined || jump
        ? describeLimits(this.range)
        : ''
    this.scroller = new Scroller(!jump && !state && !rewind)
    this.seeking = rewind?.anchor && { anchor: rewind.anchor }
    this.reader = new BackgroundReader({
      read: (request) =>
        readScan(scan, {
          ...request,
          range: this.range,
          where: search?.where,
          texts: search?.text === undefined ? [] : [search.text],
          key: key?.bytes,
          failuresOnly,
          limit: rewind ? undefined : scan.limit,
          detection: {
            // The title names the formats.
            onChoice() {},
            onRemark: listener.onRemark,
            // A screen shows the bytes where a pipe would stop.
            onUnreadable: (error) => listener.onRemark(error.message),
          },
        }),
      fold: state,
      onLine: rewind && ((line, number) => this.seek(line, number)),
      onChange: listener.onChange,
    })
    this.hold()
  }

  /** How far a scan has come, from 0 to 1, while it has not yet reached the end of the topic. */
  get progress(): number | undefined {
    const { state, read } = this.reader
    if (!this.scans || this.caughtUp || state === 'ended') return undefined
    const share = state === 'starting' ? 0 : shareRead(read.stream)
    this.caughtUp = share >= 1
    return this.caughtUp ? undefined : share
  }

  get line(): Line | undefined {
    return this.reader.lines.at(this.scroller.selected)
  }

  /** Keeps the lines in the window from leaving the buffer, while it is paused. */
  hold(): void {
    const { following, top, selected } = this.scroller
    this.reader.keep(following || this.seeking ? undefined : Math.min(top, selected))
  }

  stop(): Promise<void> {
    this.stopping.abort()
    this.reader.stop()
    return this.reader.done
  }

  /** The same query from an earlier start, with this one's first line selected. Memory stays bounded, since it reads forward again. */
  async older(): Promise<RunningQuery | undefined> {
    const { scan, range, reader, stopping } = this
    const { lines, records } = reader
    if (range.from.at === 'earliest' && lines.first === 0) return undefined
    const count = Math.min(
      MOST_OLDER_RECORDS,
      OLDER_LINES * Math.max(1, Math.round(records / Math.max(1, lines.end))),
    )
    const anchor = lines.at(lines.first)?.decoded.record
    const from = await findOlder(scan.source, range, reader.oldest, count, stopping.signal)
    if (!from || stopping.signal.aborted) return undefined
    const older = new RunningQuery(scan, this.query, this.listener, { from, anchor })
    const giveUp = (): void => void older.stop()
    stopping.signal.addEventListener('abort', giveUp)
    const { seeking } = older
    if (seeking)
      await Promise.race([
        new Promise<void>((resolve) => (seeking.found = resolve)),
        older.reader.done,
      ])
    stopping.signal.removeEventListener('abort', giveUp)
    return older
  }

  private seek({ decoded: { record } }: Line, number: number): void {
    const { anchor, found } = this.seeking ?? {}
    if (
      anchor?.partition !== record.partition ||
      anchor.topic !== record.topic ||
      record.offset < anchor.offset
    )
      return
    this.seeking = undefined
    this.scroller.selected = this.scroller.top = number
    // The lines before it are what was asked for.
    this.reader.keep(this.reader.lines.first)
    found?.()
  }
}
