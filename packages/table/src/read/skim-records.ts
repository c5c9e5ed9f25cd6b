import type { KafkaRecord } from '@rowtail/core'
import { codecSkimmer, type SkimRequest } from '@rowtail/core/internal'
import type { DecodedRecord } from '../decoded-record.js'
import type { TablePlan } from '../define/plan.js'
import { compileRecordReader, type NoticeCollector } from './record-reader.js'

/** A codec's skimmer, for whole records. */
export interface TableSkimmer {
  /** Whether a row is its value's JSON object as it stands. */
  readonly rowIsMessage: boolean
  /** Whether the key is read in the same way, or not at all. */
  readonly keyIsMessage: boolean
  /** Like the table's `inspect`, with the same failures and notices, but it builds only what is wanted. */
  compile(request: SkimRequest): ((record: KafkaRecord) => DecodedRecord) | undefined
}

const SKIMMER = Symbol('skimmer')

/** Only a table with no declared columns is skimmed, since its rows are its messages' own. */
function createSkimmer(plan: TablePlan, collector: NoticeCollector): TableSkimmer | undefined {
  const { valueCodec, keyCodec, columns } = plan
  const skimmer = codecSkimmer(valueCodec)
  if (!skimmer || columns) return undefined
  return {
    rowIsMessage: skimmer.rowIsMessage,
    keyIsMessage: !keyCodec || codecSkimmer(keyCodec)?.rowIsMessage === true,
    compile(request) {
      const skim = skimmer.compile(request)
      return skim && compileRecordReader(plan, collector, skim)
    },
  }
}

/** Gives a table its skimmer, which is no part of its public members. */
export function addSkimmer(table: object, plan: TablePlan, collector: NoticeCollector): void {
  Object.defineProperty(table, SKIMMER, { value: createSkimmer(plan, collector) })
}

export function skimmerOf(table: object): TableSkimmer | undefined {
  return (table as { [SKIMMER]?: TableSkimmer })[SKIMMER]
}
