import { setImmediate as nextTurn } from 'node:timers/promises'
import type { SourceEvent } from '@rowtail/files'
import { CurrentState } from '@rowtail/inspect'
import { detach, type ReadControls, type TableReader, textFilter } from '@rowtail/reader/internal'
import type { DecodedRecord } from '@rowtail/table'
import { FieldList } from './field-list.js'
import { LineBuffer, type Lines } from './line-buffer.js'
import { changesOf, type Line, linesOf } from './line.js'
import { Offsets } from './older-records.js'
import { RateMeter } from './rate-meter.js'
import type { Search } from './search.js'

/** What a background reader reads, and how. */
export interface BackgroundReaderOptions {
  readonly read: (controls: ReadControls) => TableReader
  readonly search?: Search | undefined
  /** Show the latest row of each key, and not the changes. */
  readonly fold?: boolean | undefined
  /** Stop after this many rows. */
  readonly limit?: number | undefined
  /** Hears of each line that enters the buffer. */
  readonly onLine?: ((line: Line, number: number) => void) | undefined
  /** Called whenever there is something new to show, which may be very often. */
  readonly onChange: (atOnce?: boolean) => void
}

/** Decoding gives way to the keyboard at least this often, in milliseconds. */
const SLICE = 3

/** Reads records in the background into a buffer of the newest lines, or into the current state. */
export class BackgroundReader {
  readonly fields: FieldList = new FieldList()
  readonly rate: RateMeter = new RateMeter()
  readonly tableReader: TableReader
  records = 0
  failures = 0
  state: 'starting' | 'reading' | 'disconnected' | 'ended' = 'starting'
  /** The last thing worth telling that the source said. */
  warning: string | undefined
  /** What ended the read, if not its stop. */
  error: Error | undefined
  /** Settles when reading has ended, for whatever reason. */
  readonly done: Promise<void>

  private readonly options: BackgroundReaderOptions
  private readonly buffer = new LineBuffer()
  private readonly current: CurrentState | undefined
  private readonly holdsText: ((decoded: DecodedRecord) => boolean) | undefined
  private readonly abort = new AbortController()
  private folded: { lines: Lines; version: number; due: number } | undefined
  private stated: { lines: Lines; doubts: readonly string[] } | undefined
  /** Where each partition's lines in the buffer start. */
  private readonly floor = new Offsets()
  private suspended = false
  private rows = 0
  private kept: number | undefined
  private release: (() => void) | undefined

  constructor(options: BackgroundReaderOptions) {
    const { search = {} } = options
    this.options = options
    this.current = options.fold ? new CurrentState() : undefined
    this.holdsText = search.text === undefined ? undefined : textFilter(search.text)
    this.tableReader = options.read({
      signal: this.abort.signal,
      onEvent: (event) => this.hear(event),
    })
    this.done = this.consume()
      .catch((error: Error) => void (this.error = error))
      .then(() => {
        this.state = 'ended'
        options.onChange()
      })
  }

  get lines(): Lines {
    const { current, folded } = this
    if (!current) return this.buffer
    const start = performance.now()
    if (
      folded &&
      (folded.version === current.version || (start < folded.due && this.state !== 'ended'))
    )
      return folded.lines
    const all = current.rows().flatMap((decoded) => this.select(decoded))
    const lines = { first: 0, end: all.length, at: (number: number) => all[number] }
    // Listing a large state is slow, so it gets at most a tenth of the time.
    this.folded = { lines, version: current.version, due: start + (performance.now() - start) * 10 }
    return lines
  }

  /** Why what is shown may not be what was meant, a line each. */
  get doubts(): readonly string[] {
    const { current, tableReader } = this
    if (current && this.stated?.lines !== this.lines)
      this.stated = { lines: this.lines, doubts: current.doubts() }
    return [...tableReader.doubts(), ...(this.stated?.doubts ?? [])]
  }

  /** The point before which the buffer holds nothing. */
  get oldest(): Offsets['point'] {
    for (const position of this.tableReader.records.positions())
      this.floor.offer(position, position.start)
    return this.floor.point
  }

  /** Makes reading wait, while nobody looks. */
  suspend(suspended: boolean): void {
    this.suspended = suspended
    this.release?.()
  }

  /** Makes reading wait rather than push this line out of the buffer. `undefined` lets it run. */
  keep(line: number | undefined): void {
    this.kept = line
    this.release?.()
  }

  stop(): void {
    this.abort.abort()
    this.suspended = false
    this.keep(undefined)
  }

  private hear({ type, message }: SourceEvent): void {
    if (type === 'started' || type === 'reconnected') this.state = 'reading'
    if (type === 'disconnected') this.state = 'disconnected'
    if (type === 'corrupt') this.failures++
    if (type !== 'started') this.warning = type === 'reconnected' ? undefined : message
    this.options.onChange()
  }

  private select(decoded: DecodedRecord): Line[] {
    const { tableReader } = this
    const lines = this.search(decoded)
    if (!tableReader.selection) return lines
    return lines.map((whole) => {
      if (!whole.row) return whole
      const [line] = linesOf(tableReader.select({ ...whole.decoded, changes: changesOf(whole) }))
      return line!.row ? { ...line!, whole } : line!
    })
  }

  /** The lines of a record that the search lets through. An update shows if either half passes. */
  private search(decoded: DecodedRecord): Line[] {
    const { text, key, failuresOnly } = this.options.search ?? {}
    const { searches } = this.tableReader
    if (!searches && !failuresOnly && (text ?? key) === undefined) return linesOf(decoded)
    if (key && !(decoded.record.key && Buffer.compare(key, decoded.record.key) === 0)) return []
    const passed = this.tableReader.filter(decoded)
    if (passed.failure ? searches && !failuresOnly && decoded.failure : failuresOnly) return []
    if (this.holdsText && !this.holdsText(decoded)) return []
    if (!searches || passed.failure) return linesOf(detach(passed))
    if (passed.changes.length === 0) return passed.event ? linesOf(detach(passed)) : []
    return linesOf(detach(decoded)).filter((line) =>
      passed.changes.some(({ row }) => row === line.row || row === line.before),
    )
  }

  private async consume(): Promise<void> {
    const { limit = Infinity, onChange, onLine } = this.options
    const { buffer, tableReader, floor } = this
    const leave = ({ decoded: { record } }: Line): void => floor.set(record, record.offset + 1n)
    const released = (): Promise<void> => new Promise((resolve) => (this.release = resolve))
    for await (const batch of tableReader) {
      while (this.suspended) await released()
      this.rate.add(batch.length)
      let sliceEnd = performance.now() + SLICE
      for (const record of batch) {
        if (this.rows >= limit || this.abort.signal.aborted) return
        floor.offer(record, record.offset)
        // A fold needs every record, and a list of failures every broken one.
        if (!this.current && !this.options.search?.failuresOnly && tableReader.passesOver(record)) {
          this.records++
          continue
        }
        const decoded = tableReader.decode(record)
        if (decoded.failure) this.failures++
        this.current?.apply(
          decoded,
          tableReader.tableOf(record).schema?.primaryKey,
          tableReader.untyped(record),
        )
        for (const line of this.current
          ? linesOf(tableReader.select(decoded))
          : this.select(decoded)) {
          while (buffer.full && this.kept !== undefined && this.kept <= buffer.first) {
            onChange()
            await released()
          }
          this.fields.learn(line)
          if (!this.current) buffer.push(line, leave)
          onLine?.(line, buffer.end - 1)
          if (line.row) this.rows++
        }
        if (++this.records % 16 === 0 && performance.now() > sliceEnd) {
          await nextTurn()
          sliceEnd = performance.now() + SLICE
        }
      }
      // The first records are what the user is waiting for.
      onChange(this.records === batch.length)
      if (this.rows >= limit) return
      await nextTurn()
    }
  }
}
