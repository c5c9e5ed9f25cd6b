import {
  describeLimits,
  type Range,
  readScan,
  type Scan,
  shareRead,
} from '@rowtail/reader/internal'
import { BackgroundReader } from './background-reader.js'
import { Scroller } from './scroller.js'
import type { Search } from './search.js'

/** What the user has asked of a scan since it opened. */
export interface Query {
  /** As it was typed. */
  readonly typed?: string | undefined
  readonly search?: Search | undefined
  readonly failuresOnly?: boolean | undefined
  readonly state?: boolean | undefined
  readonly jump?: Pick<Range, 'from' | 'partitions'> | undefined
}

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
  private readonly scans: boolean
  private caughtUp = false

  constructor(scan: Scan, query: Query, onChange: () => void) {
    const { search, failuresOnly, state, jump } = query
    const conditions = [scan.where, search?.where].filter((text) => text !== undefined)
    const where = conditions.length > 1 ? `(${conditions.join('\n) AND (')}\n)` : conditions[0]
    this.query = query
    this.scans = Boolean(search ?? failuresOnly) || Boolean(state)
    this.range = { ...scan.range, ...(this.scans && { from: scan.searchFrom }), ...jump }
    this.limits = this.scans || where !== undefined || jump ? describeLimits(this.range) : ''
    this.scroller = new Scroller(!jump && !state)
    this.reader = new BackgroundReader({
      read: (controls) => readScan(scan, controls, { ...this.range, where }),
      search: { where, text: search?.text, failuresOnly },
      fold: state,
      limit: state ? undefined : scan.limit,
      onChange,
    })
    this.hold()
  }

  /** How far a scan has come, from 0 to 1, while it has not yet reached the end of the topic. */
  get progress(): number | undefined {
    const { state, tableReader } = this.reader
    if (!this.scans || this.caughtUp || state === 'ended') return undefined
    const share = state === 'starting' ? 0 : shareRead(tableReader.records)
    this.caughtUp = share >= 1
    return this.caughtUp ? undefined : share
  }

  /** Keeps the lines in the window from leaving the buffer, while it is paused. */
  hold(): void {
    this.reader.keep(this.scroller.following ? undefined : this.scroller.top)
  }
}
