import { type Change, type KafkaRecord, RowtailError } from '@rowtail/core'
import type { DecodedRecord, Table, Watermark } from '@rowtail/table'
import { pairChanges } from '../changelog/pair-changes.js'
import { TopicDecoders } from '../decode/topic-decoders.js'
import type { TopicTables } from '../detect/topic-tables.js'
import { Shortcuts } from '../sieve/shortcuts.js'
import type { RecordStream } from '../source/record-stream.js'
import type { ReadRequest, ReadResult, ResultBatch, ResultPair } from './read-request.js'
import { RecordFilter } from './record-filter.js'
import { Selection } from './selection.js'

/** A read decodes its first records whole. That shows which fields they have, and which notices they give. */
const RECORDS_BEFORE_SHORTCUTS = 200

/**
 * The one read operation. The pipe, the screen, `readRows`, `check`, `infer` and a pipeline's file all say
 * what they want in a request, and get their results from here.
 *
 * For each batch from the source, it first chooses the tables and fetches the schemas. Then each record is
 * decoded, filtered, cut to the limit and given its selected fields, with nothing asynchronous between.
 */
export class ScanRead implements AsyncIterable<ResultBatch> {
  /** The source's own stream, which knows how far the read has come. */
  readonly stream: RecordStream
  /** How many records have been read, wanted or not. */
  recordCount = 0
  /** How many of them were found to be broken. */
  failureCount = 0
  private readonly request: ReadRequest
  private readonly decoders: TopicDecoders
  private readonly filter: RecordFilter
  private readonly selection: Selection | undefined
  private readonly shortcuts: Shortcuts
  /** What is left of the limit. */
  private remaining: number

  constructor(stream: RecordStream, tables: TopicTables, request: ReadRequest) {
    this.stream = stream
    this.request = request
    this.decoders = new TopicDecoders(tables, request.detection)
    this.filter = new RecordFilter(request)
    this.selection = request.select === undefined ? undefined : new Selection(request.select)
    this.shortcuts = new Shortcuts(request, this.filter, this.selection)
    this.remaining = request.limit ?? Infinity
  }

  /** Whether it leaves records out. */
  get searches(): boolean {
    return this.filter.isActive
  }

  /** Whether its rows are made by a list of expressions. */
  get selects(): boolean {
    return this.selection !== undefined
  }

  /** The names in that list, unless it has a `*`. */
  get selectedNames(): readonly string[] | undefined {
    return this.selection?.names
  }

  /** Whether it has given all that its limit allows. */
  get isAtLimit(): boolean {
    return this.remaining <= 0
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<ResultBatch, void> {
    const { maxBatchSize = Infinity } = this.request
    for await (const batch of this.preparedBatches()) {
      for (let start = 0; start < batch.length && !this.isAtLimit; start += maxBatchSize) {
        const records =
          batch.length > maxBatchSize ? batch.slice(start, start + maxBatchSize) : batch
        const isLast = start + maxBatchSize >= batch.length
        yield { records, isLast, [Symbol.iterator]: () => this.resultsOf(records) }
      }
      if (this.isAtLimit) return
    }
  }

  /**
   * The wanted records as they are, in place of their rows. They are decoded only for a search, and then
   * `onResult` hears what became of them.
   */
  async *records(onResult: (result: ReadResult) => void): AsyncGenerator<KafkaRecord[], void> {
    if (this.isAtLimit) return
    for await (const batch of this.searches ? this.preparedBatches() : this.stream) {
      const kept: KafkaRecord[] = []
      for (const record of batch) {
        if (kept.length === this.remaining) break
        if (this.keepsRecord(record, onResult)) kept.push(record)
      }
      this.remaining -= kept.length
      yield kept
      if (this.isAtLimit) return
    }
  }

  /** The answer among the rows that the request's `fold` holds now. */
  *foldedResults(): Generator<ReadResult, void> {
    let remaining = this.request.limit ?? Infinity
    for (const row of this.request.fold?.rows() ?? []) {
      if (remaining <= 0) return
      // Its notices were told when it was read.
      const result = this.applyRequest({ ...row, notices: [] }, this.tableOf(row.record), remaining)
      remaining -= result.decoded.changes.length
      if (result.matched) yield result
    }
  }

  /** The table that a record of this read was decoded by. */
  tableOf(record: KafkaRecord): Table {
    return this.decoders.of(record).table
  }

  /** A record of the current batch as it reads with no declared columns, which may hide some of its fields. */
  untyped(record: KafkaRecord): DecodedRecord | undefined {
    return this.decoders.of(record).decodeUntyped(record)
  }

  /** Why the answer may not be the one that was meant, a line each. */
  warnings(): string[] {
    const watches = [this.filter.condition?.watch, this.selection?.watch]
    const aboutNames = new Set(watches.flatMap((watch) => watch?.warnings() ?? []))
    const notValidated = 'the search did not validate records that their bytes rule out; check does'
    return [...aboutNames, ...(this.shortcuts.hasSkippedByBytes ? [notValidated] : [])]
  }

  /** The watermark, brought up to date. The partitions of a batch that is still to be decoded are not finished. */
  watermark(pending: readonly KafkaRecord[] = []): Watermark | undefined {
    const [decoder] = this.decoders.all
    if (!decoder?.stream.watermark()) return undefined
    const busy = new Set(pending.map(({ topic, partition }) => `${partition} ${topic}`))
    const positions = this.stream
      .positions()
      .map((at) => (busy.has(`${at.partition} ${at.topic}`) ? { ...at, next: -1n } : at))
    decoder.stream.track(positions)
    return decoder.stream.watermark()
  }

  private async *preparedBatches(): AsyncGenerator<readonly KafkaRecord[], void> {
    if (this.isAtLimit) return
    for await (const batch of this.stream) {
      await this.decoders.prepare(batch)
      this.shortcuts.beginBatch(batch)
      this.watermark(batch)
      yield batch
    }
  }

  private *resultsOf(records: readonly KafkaRecord[]): Generator<ReadResult, void> {
    for (let index = 0; index < records.length && !this.isAtLimit; index++) {
      const record = records[index]!
      const result = this.request.fold ? this.foldIn(record) : this.resultOf(record, this.remaining)
      if (!result) continue
      if (result.matched) this.remaining -= result.decoded.changes.length
      yield result
    }
  }

  /** One record's way through the read. It gives nothing for one that is not wanted and has nothing to tell. */
  private resultOf(record: KafkaRecord, maxChanges: number): ReadResult | undefined {
    const decoder = this.decoders.of(record)
    const takesShortcuts = this.recordCount >= RECORDS_BEFORE_SHORTCUTS
    this.recordCount++
    if (takesShortcuts && this.shortcuts.rulesOut(record, decoder)) return undefined
    const skimmed = takesShortcuts ? this.shortcuts.skim(record, decoder) : undefined
    const decoded = skimmed ?? decoder.decode(record)
    if (decoded.failure) this.failureCount++
    const result = this.applyRequest(decoded, decoder.table, maxChanges)
    return result.matched || decoded.failure || decoded.notices.length > 0 ? result : undefined
  }

  /** Filters a record's changes, cuts them to the limit, and selects their fields. */
  private applyRequest(whole: DecodedRecord, table: Table, maxChanges: number): ReadResult {
    const filtered = this.filter.apply(whole, table)
    const { withPairs } = this.request
    const isCut = filtered.decoded.changes.length > maxChanges
    if (!filtered.matched || (!isCut && !this.selection && !withPairs)) return filtered
    const limited = isCut
      ? { ...filtered.decoded, changes: filtered.decoded.changes.slice(0, maxChanges) }
      : filtered.decoded
    const decoded = this.selection?.apply(limited, table) ?? limited
    const pairs = withPairs
      ? this.pairsOf(whole, limited.changes, decoded.changes, table)
      : undefined
    return { decoded, matched: true, pairs }
  }

  /**
   * The changes of the answer again, each with the other half of its update beside it.
   * `passed` are the record's own changes that are in the answer, and `selected` are the same ones with their selected fields.
   */
  private pairsOf(
    whole: DecodedRecord,
    passed: readonly Change[],
    selected: readonly Change[],
    table: Table,
  ): ResultPair[] {
    const selectedOf = new Map(selected.map((change, index) => [passed[index]!, change]))
    // A half that did not pass is selected now, and is left out if that fails.
    const select = (change: Change | undefined): Change | undefined => {
      if (!change || !this.selection) return change
      const alone = { ...whole, changes: [change] }
      return selectedOf.get(change) ?? this.selection.apply(alone, table).changes[0]
    }
    return pairChanges(whole.changes).flatMap((pair) => {
      const { before, after } = pair
      const kept = [before, after].flatMap((half) => (half && selectedOf.get(half)) ?? [])
      if (kept.length === 0) return []
      const shown = { before: select(before), after: select(after) }
      return { selected: shown, whole: pair, columns: whole.columns, kept }
    })
  }

  /** Gives a record to the fold, with no shortcut. Its result is no part of the answer, and is given only if it has something to tell. */
  private foldIn(record: KafkaRecord): ReadResult | undefined {
    const decoder = this.decoders.of(record)
    let decoded = decoder.decode(record)
    this.recordCount++
    try {
      const primaryKey = decoder.table.schema?.primaryKey
      this.request.fold!.apply(decoded, primaryKey, decoder.decodeUntyped(record))
    } catch (error) {
      // A message's origin is read only now, and a plugin may throw there.
      if (!(error instanceof RowtailError)) throw error
      decoded = { ...decoded, changes: [], failure: { error, part: 'value' } }
    }
    if (decoded.failure) this.failureCount++
    const hasNothingToTell = decoded.changes.length > 0 && decoded.notices.length === 0
    return hasNothingToTell ? undefined : { decoded, matched: false }
  }

  private keepsRecord(record: KafkaRecord, onResult: (result: ReadResult) => void): boolean {
    if (!this.searches) {
      this.recordCount++
      return true
    }
    const result = this.resultOf(record, Infinity)
    if (!result) return false
    onResult(result)
    // A record for which the condition could not be computed has not passed it.
    return result.matched && !(result.decoded.failure && this.filter.condition)
  }
}
