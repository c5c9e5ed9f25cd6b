import type { Change, DecodedMessage, KafkaRecord, RecordContext, Row } from '@rowtail/core'
import { JsonSkimmer, type SkimOptions } from '@rowtail/json/internal'
import type { DecodedRecord } from '../decoded-record.js'
import type { TablePlan } from '../define/plan.js'
import { compileRecordReader, type NoticeCollector } from './record-reader.js'

/** A change whose row may have only the fields that were asked for, with the text of the whole row. */
export interface SkimmedChange extends Change {
  /** It lasts until the next record. */
  readonly json?: Uint8Array | undefined
}

const NO_METADATA: Row = {}
const SKIMMABLE = new WeakMap<object, readonly [TablePlan, NoticeCollector]>()

/** Only plain JSON with no declared columns is skimmed, since its rows are the messages themselves. */
export function offerSkim(table: object, plan: TablePlan, collector: NoticeCollector): void {
  if (plan.valueCodec.format === 'json' && !plan.columns && !plan.upsert)
    SKIMMABLE.set(table, [plan, collector])
}

/** Like the table's `inspect`, with the same failures and notices, but it builds only what is wanted. */
export function skimmerOf(
  table: object,
  options: SkimOptions,
): ((record: KafkaRecord) => DecodedRecord) | undefined {
  const [plan, collector] = SKIMMABLE.get(table) ?? []
  if (!plan || !collector) return undefined
  const skimmer = new JsonSkimmer(options)
  const decodeMessage = (bytes: Uint8Array | null, context?: RecordContext): DecodedMessage => {
    const skimmed = bytes && skimmer.skim(bytes)
    if (!skimmed) return plan.valueCodec.decodeMessage(bytes, context)
    const change: SkimmedChange = { kind: '+I', row: skimmed.row, json: skimmed.json }
    return { changes: [change], event: undefined, columns: undefined, metadata: NO_METADATA }
  }
  return compileRecordReader(
    { ...plan, valueCodec: { ...plan.valueCodec, decodeMessage } },
    collector,
  )
}
