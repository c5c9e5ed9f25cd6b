import { setImmediate as nextTurn } from 'node:timers/promises'
import type { SourceEvent } from '@rowtail/files'
import type { CurrentState } from '@rowtail/inspect'
import { stateForScan } from '@rowtail/inspect/internal'
import type { ScanRead, ScanRequest } from '@rowtail/reader/internal'
import { FieldList } from './field-list.js'
import { LineBuffer, type Lines } from './line-buffer.js'
import { type Line, linesOf } from './line.js'
import { Offsets } from './older-records.js'
import { RateMeter } from './rate-meter.js'

/** What a background reader reads, and how. */
export interface BackgroundReaderOptions {
  /** Starts the read, with what the query asks for added to this request. */
  readonly read: (request: ScanRequest) => ScanRead
  /** Show the latest row of each key, and not the changes. */
  readonly fold?: boolean | undefined
  /** Hears of each line that enters the buffer. */
  readonly onLine?: ((line: Line, number: number) => void) | undefined
  /** Called whenever there is something new to show, which may be very often. */
  readonly onChange: (atOnce?: boolean) => void
}

/** Decoding gives way to the keyboard at least this often, in milliseconds. */
const SLICE = 3
/** The clock is looked at after so many records. */
const RECORDS_PER_STEP = 32

/** Reads records in the background into a buffer of the newest lines, or into the current state. */
export class BackgroundReader {
  readonly fields: FieldList = new FieldList()
  readonly rate: RateMeter = new RateMeter()
  readonly read: ScanRead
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
  private readonly abort = new AbortController()
  private folded: { lines: Lines; version: number; due: number } | undefined
  private stated: { lines: Lines; doubts: readonly string[] } | undefined
  /** Where each partition's lines in the buffer start. */
  private readonly floor = new Offsets()
  private suspended = false
  private hasDrawn = false
  private damagedBatches = 0
  private kept: number | undefined
  private release: (() => void) | undefined

  constructor(options: BackgroundReaderOptions) {
    this.options = options
    this.current = options.fold ? stateForScan() : undefined
    this.read = options.read({
      signal: this.abort.signal,
      onEvent: (event) => this.hear(event),
      withPairs: true,
      fold: this.current,
      maxBatchSize: RECORDS_PER_STEP,
    })
    this.done = this.consume()
      .catch((error: Error) => void (this.error = error))
      .then(() => {
        this.state = 'ended'
        options.onChange()
      })
  }

  get records(): number {
    return this.read.recordCount
  }

  get failures(): number {
    return this.read.failureCount + this.damagedBatches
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
    const all = [...this.read.foldedResults()].flatMap((result) => linesOf(result))
    for (const line of all) this.fields.learn(line)
    const lines = { first: 0, end: all.length, at: (number: number) => all[number] }
    // Listing a large state is slow, so it gets at most a tenth of the time.
    this.folded = { lines, version: current.version, due: start + (performance.now() - start) * 10 }
    return lines
  }

  /** Why what is shown may not be what was meant, a line each. */
  get doubts(): readonly string[] {
    const { current, read } = this
    if (current && this.stated?.lines !== this.lines)
      this.stated = { lines: this.lines, doubts: current.doubts() }
    return [...read.warnings(), ...(this.stated?.doubts ?? [])]
  }

  /** The point before which the buffer holds nothing. */
  get oldest(): Offsets['point'] {
    for (const position of this.read.stream.positions()) this.floor.offer(position, position.start)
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
    if (type === 'corrupt') this.damagedBatches++
    if (type !== 'started') this.warning = type === 'reconnected' ? undefined : message
    this.options.onChange()
  }

  private async consume(): Promise<void> {
    const { onChange, onLine } = this.options
    const { buffer, read, floor } = this
    const leave = ({ decoded: { record } }: Line): void => floor.set(record, record.offset + 1n)
    const released = (): Promise<void> => new Promise((resolve) => (this.release = resolve))
    let sliceEnd = performance.now() + SLICE
    for await (const batch of read) {
      while (this.suspended) await released()
      if (this.abort.signal.aborted) return
      this.rate.add(batch.records.length)
      for (const record of batch.records) floor.offer(record, record.offset)
      for (const result of batch) {
        // A broken record that the search cannot judge is counted, and has no line.
        if (!result.matched) continue
        for (const line of linesOf(result, read.searches)) {
          while (buffer.full && this.kept !== undefined && this.kept <= buffer.first) {
            onChange()
            await released()
          }
          this.fields.learn(line)
          buffer.push(line, leave)
          onLine?.(line, buffer.end - 1)
        }
      }
      if (batch.isLast || performance.now() > sliceEnd) {
        // The first records are what the user is waiting for.
        onChange(batch.isLast && !this.hasDrawn)
        this.hasDrawn ||= batch.isLast
        await nextTurn()
        sliceEnd = performance.now() + SLICE
      }
    }
  }
}
