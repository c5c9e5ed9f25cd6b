import type { KafkaRecord } from '@rowtail/core'
import { OPEN_OBJECT } from '@rowtail/json/internal'
import type { ConditionWatch } from '../read/condition-watch.js'
import type { RecordFilter } from '../read/record-filter.js'
import { ByteSieve } from './byte-sieve.js'
import { type Needles, needlesOfCondition, needlesOfText } from './needles.js'

/** Tells which records of a batch a search cannot find, as their bytes prove. */
export class SearchSieve {
  private readonly needles: Needles
  private readonly watch: ConditionWatch | undefined
  private sieve: { readonly unseen: number; readonly bytes: ByteSieve } | undefined
  private batch: readonly KafkaRecord[] = []
  private kept: Uint8Array | undefined
  private at = 0

  private constructor(needles: Needles, watch: ConditionWatch | undefined) {
    this.needles = needles
    this.watch = watch
  }

  /** A record must hold every text and pass the condition, so any one of them will do to rule it out. */
  static of(
    condition: RecordFilter['condition'],
    texts: readonly string[],
  ): SearchSieve | undefined {
    const ofText = texts.map(needlesOfText).find((needles) => needles !== undefined)
    if (ofText) return new SearchSieve(ofText, undefined)
    const ofCondition = condition && needlesOfCondition(condition.formula.expression)
    return ofCondition && new SearchSieve(ofCondition, condition.watch)
  }

  /** Whether a key that a format decodes could hold the text where its bytes do not. */
  get looksInKeys(): boolean {
    return this.needles.loose
  }

  begin(batch: readonly KafkaRecord[]): void {
    this.batch = batch
    this.kept = undefined
    this.at = 0
  }

  /** Records are asked about in their batch's order. Only one that starts as a JSON object in UTF-8 is ruled out. */
  rulesOut(record: KafkaRecord): boolean {
    const { value } = record
    if (value === null || value[0] !== OPEN_OBJECT || value[1] === 0) return false
    const at = this.batch.indexOf(record, this.at)
    if (at < 0) return false
    this.at = at + 1
    this.kept ??= this.bytes().sift(this.batch)
    return this.kept[at] === 0
  }

  /** Until a record has had each of the condition's fields, those that may have one are looked at too. */
  private bytes(): ByteSieve {
    const names = this.watch?.unseenNames() ?? []
    if (this.sieve?.unseen !== names.length)
      this.sieve = {
        unseen: names.length,
        bytes: new ByteSieve({ ...this.needles, texts: [...this.needles.texts, ...names] }),
      }
    return this.sieve.bytes
  }
}
