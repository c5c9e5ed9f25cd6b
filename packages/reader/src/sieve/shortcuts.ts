// The fast paths. Each takes only the cases in which it is sure to give what the plain way gives, and leaves
// every other record to the decoder. There are three, from the cheapest on:
//
// 1. The sieve rules a record out because its bytes lack a text that it would need.
// 2. The condition is tried on just the fields that it names.
// 3. A row that is only printed is copied as text, and only the selected fields of any other are built.
import { type KafkaRecord, RowtailError } from '@rowtail/core'
import { OPEN_OBJECT } from '@rowtail/json/internal'
import type { ChangeFilter, DecodedRecord } from '@rowtail/table'
import { skimmerOf } from '@rowtail/table/internal'
import type { RecordDecoder } from '../decode/record-decoder.js'
import type { ReadRequest } from '../read/read-request.js'
import type { RecordFilter } from '../read/record-filter.js'
import type { Selection } from '../read/selection.js'
import { SearchSieve } from './search-sieve.js'

type Skim = (record: KafkaRecord) => DecodedRecord

/** The fast paths that one table allows. */
interface TableShortcuts {
  readonly decoder: RecordDecoder
  readonly sieve: SearchSieve | undefined
  /** Whether a key may decode to a text that its bytes lack, so that the sieve cannot judge a keyed record. */
  readonly keysHideText: boolean
  readonly condition: { readonly skim: Skim; readonly passes: ChangeFilter } | undefined
  readonly skimAnswer: Skim | undefined
}

/** A value that starts as a JSON object or as Confluent's framing has nothing around it to take off. */
function isBare({ value }: KafkaRecord): boolean {
  return value !== null && (value[0] === OPEN_OBJECT || value[0] === 0)
}

export class Shortcuts {
  /** Whether a record has been ruled out without being validated. */
  hasSkippedByBytes = false
  private readonly request: ReadRequest
  private readonly filter: RecordFilter
  private readonly selection: Selection | undefined
  private readonly sieve: SearchSieve | undefined
  private readonly byDecoder = new Map<RecordDecoder, TableShortcuts>()
  private last: TableShortcuts | undefined

  constructor(request: ReadRequest, filter: RecordFilter, selection: Selection | undefined) {
    const mustSeeFailures = request.validateAll || request.failuresOnly
    this.request = request
    this.filter = filter
    this.selection = selection
    this.sieve = mustSeeFailures ? undefined : SearchSieve.of(filter.condition, request.texts ?? [])
  }

  beginBatch(batch: readonly KafkaRecord[]): void {
    this.sieve?.begin(batch)
  }

  /** Whether the search surely leaves a record out, and has nothing to tell of it. */
  rulesOut(record: KafkaRecord, decoder: RecordDecoder): boolean {
    const { sieve, keysHideText, condition } = this.shortcutsFor(decoder)
    if (sieve && !(keysHideText && record.key !== null) && sieve.rulesOut(record)) {
      this.hasSkippedByBytes = true
      return true
    }
    if (!condition || !isBare(record)) return false
    const decoded = condition.skim(record)
    if (decoded.changes.length !== 1 || decoded.notices.length > 0) return false
    this.filter.condition!.watch.observe(decoded, decoder.table)
    try {
      return !condition.passes(decoded, decoded.changes[0]!)
    } catch (error) {
      // The plain way makes this the record's failure.
      if (error instanceof RowtailError) return false
      throw error
    }
  }

  /** The record with the fields that the request names, and with its row's text where that is printed. */
  skim(record: KafkaRecord, decoder: RecordDecoder): DecodedRecord | undefined {
    const { skimAnswer } = this.shortcutsFor(decoder)
    return skimAnswer && isBare(record) ? skimAnswer(record) : undefined
  }

  private shortcutsFor(decoder: RecordDecoder): TableShortcuts {
    if (this.last?.decoder === decoder) return this.last
    if (!this.byDecoder.has(decoder)) this.byDecoder.set(decoder, this.compile(decoder))
    this.last = this.byDecoder.get(decoder)!
    return this.last
  }

  private compile(decoder: RecordDecoder): TableShortcuts {
    const { filter, sieve } = this
    const skimmer = decoder.transcodes ? undefined : skimmerOf(decoder.table)
    const passes = filter.conditionFor(decoder.table)
    const conditionFields = filter.condition?.watch.roots ?? []
    const skimCondition = passes && skimmer?.compile({ fields: conditionFields, json: false })
    const answerFields = this.answerFields()
    return {
      decoder,
      sieve: skimmer?.rowIsMessage ? sieve : undefined,
      keysHideText: sieve?.looksInKeys === true && !skimmer?.keyIsMessage,
      condition: skimCondition && { skim: skimCondition, passes },
      skimAnswer:
        answerFields &&
        skimmer?.compile({ fields: [...conditionFields, ...answerFields], json: !this.selection }),
    }
  }

  /** The fields that the answer is made from, or `undefined` if it takes whole rows. */
  private answerFields(): readonly string[] | undefined {
    const { texts = [], withPairs, needs = 'message' } = this.request
    if (needs === 'message' || texts.length > 0 || withPairs) return undefined
    if (this.selection) return this.selection.names && this.selection.watch.roots
    return needs === 'json' ? [] : undefined
  }
}
