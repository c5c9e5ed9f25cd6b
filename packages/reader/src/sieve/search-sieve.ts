import type { KafkaRecord } from '@rowtail/core'
import type { Formula } from '@rowtail/sql'
import type { ConditionWatch } from '../condition-watch.js'
import { ByteSieve } from './byte-sieve.js'
import { type Needles, needlesOfCondition, needlesOfText } from './needles.js'

/** Tells which records of a batch a search cannot find, as their bytes prove. */
export class SearchSieve {
  /** How many records it has ruled out. */
  skipped = 0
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

  static of(
    condition: Formula | undefined,
    watch: ConditionWatch | undefined,
    text: string | undefined,
  ): SearchSieve | undefined {
    const [ofCondition, ofText] = [
      condition && needlesOfCondition(condition.expression),
      text === undefined ? undefined : needlesOfText(text),
    ]
    return ofText
      ? new SearchSieve(ofText, undefined)
      : ofCondition && new SearchSieve(ofCondition, watch)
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
    if (value === null || value[0] !== 123 || value[1] === 0) return false
    const at = this.batch.indexOf(record, this.at)
    if (at < 0) return false
    this.at = at + 1
    this.kept ??= this.bytes().sift(this.batch)
    return this.kept[at] === 0 && ++this.skipped > 0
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
