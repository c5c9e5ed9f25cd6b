import type { Codec, DecodedMessage, KafkaRecord, RecordContext } from '@rowtail/core'
import { NO_METADATA, type SkimContext, type SkimmedChange } from '@rowtail/core/internal'
import { JsonSkimmer, type SkimOptions } from '@rowtail/json/internal'
import type { DecodedRecord } from '../decoded-record.js'
import type { TablePlan } from '../define/plan.js'
import { compileRecordReader, type NoticeCollector } from './record-reader.js'

type Decode = (bytes: Uint8Array | null, record?: RecordContext) => DecodedMessage

const SKIMMABLE = new WeakMap<object, readonly [TablePlan, NoticeCollector]>()

/** Only a table with no declared columns is skimmed, since its rows are its messages' own. */
export function offerSkim(table: object, plan: TablePlan, collector: NoticeCollector): void {
  if (!plan.columns && !plan.upsert) SKIMMABLE.set(table, [plan, collector])
}

function skimmingDecoder(
  { format, decodeMessage }: Codec,
  options: SkimOptions,
): Decode | undefined {
  if (format === 'avro-confluent' && options.prints && options.names.length === 0)
    return (bytes, record) => {
      const { topic, headers, part } = record!
      return decodeMessage(bytes, { topic, headers, part, onlyPrinted: true } as SkimContext)
    }
  if (format !== 'json') return undefined
  const skimmer = new JsonSkimmer(options)
  return (bytes, record) => {
    const skimmed = bytes && skimmer.skim(bytes)
    if (!skimmed) return decodeMessage(bytes, record)
    const change: SkimmedChange = { kind: '+I', row: skimmed.row, json: skimmed.json }
    return { changes: [change], event: undefined, columns: undefined, metadata: NO_METADATA }
  }
}

/** Like the table's `inspect`, with the same failures and notices, but it builds only what is wanted. */
export function skimmerOf(
  table: object,
  options: SkimOptions,
): ((record: KafkaRecord) => DecodedRecord) | undefined {
  const [plan, collector] = SKIMMABLE.get(table) ?? []
  const decodeMessage = plan && skimmingDecoder(plan.valueCodec, options)
  return (
    decodeMessage &&
    compileRecordReader({ ...plan, valueCodec: { ...plan.valueCodec, decodeMessage } }, collector!)
  )
}
