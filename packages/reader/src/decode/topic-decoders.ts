import type { KafkaRecord } from '@rowtail/core'
import type { SchemaId } from '@rowtail/core/internal'
import { OPEN_OBJECT } from '@rowtail/json/internal'
import { framingKeyOf, likelyFraming } from '@rowtail/registry/internal'
import type { Table } from '@rowtail/table'
import type { DetectionListener, TopicTables } from '../detect/topic-tables.js'
import { RecordDecoder } from './record-decoder.js'

/** What the records of one format have in common: their schema's id, or being a JSON object. */
type SchemaKey = SchemaId | undefined

const JSON_OBJECT: SchemaKey = '{'

/** Each new key costs a request to the registry, and bytes that only look framed have no end of ids. */
const MAX_SCHEMA_KEYS = 200

function schemaKeyOf({ value, headers }: KafkaRecord): SchemaKey {
  const mayBeFramed = value?.[0] === 0 || headers.length > 0
  const framing = mayBeFramed ? likelyFraming(value, { headers, part: 'value' }) : undefined
  if (framing) return framingKeyOf(framing)
  return value?.[0] === OPEN_OBJECT ? JSON_OBJECT : undefined
}

function schemaKeysOf(records: readonly KafkaRecord[]): Set<SchemaKey> {
  const keys = new Set<SchemaKey>()
  let last: SchemaKey
  for (const record of records) {
    const key = schemaKeyOf(record)
    // Neighbours mostly share their key, and comparing is quicker than adding.
    if (key !== last) keys.add(key)
    last = key
  }
  return keys
}

interface TopicState {
  readonly usual: RecordDecoder
  readonly seenKeys: Set<SchemaKey>
  /** The decoders for those keys whose records are in another format than the rest of the topic. */
  readonly others: Map<SchemaKey, RecordDecoder>
}

/** The decoders of one read. Each topic has its own table, and may have moved from one format to another. */
export class TopicDecoders {
  private readonly tables: TopicTables
  private readonly listener: DetectionListener | undefined
  private readonly byTable = new Map<Table, RecordDecoder>()
  private readonly byTopic = new Map<string, TopicState>()
  private last: { readonly topic: string; readonly state: TopicState } | undefined

  constructor(tables: TopicTables, listener: DetectionListener | undefined) {
    this.tables = tables
    this.listener = listener
  }

  /** Every decoder so far, in the order of first use. */
  get all(): Iterable<RecordDecoder> {
    return this.byTable.values()
  }

  /** Chooses the tables for a batch, and has their decoders load what it needs. */
  async prepare(batch: readonly KafkaRecord[]): Promise<void> {
    const [first] = batch
    if (!first) return
    if (batch.every(({ topic }) => topic === first.topic))
      return this.prepareTopic(first.topic, batch)
    for (const topic of new Set(batch.map((record) => record.topic))) {
      const records = batch.filter((record) => record.topic === topic)
      await this.prepareTopic(topic, records)
    }
  }

  /** The decoder for a record of a batch that has been prepared. */
  of(record: KafkaRecord): RecordDecoder {
    const { topic } = record
    if (this.last?.topic !== topic) this.last = { topic, state: this.byTopic.get(topic)! }
    const { usual, others } = this.last.state
    return others.size === 0 ? usual : (others.get(schemaKeyOf(record)) ?? usual)
  }

  private async prepareTopic(topic: string, records: readonly KafkaRecord[]): Promise<void> {
    const usual = this.decoderFor(await this.tables.choose(topic, records, this.listener))
    if (this.byTopic.get(topic)?.usual !== usual)
      this.byTopic.set(topic, { usual, seenKeys: new Set([undefined]), others: new Map() })
    this.last = undefined
    const { seenKeys, others } = this.byTopic.get(topic)!
    for (const key of schemaKeysOf(records)) {
      if (seenKeys.has(key) || seenKeys.size > MAX_SCHEMA_KEYS) continue
      seenKeys.add(key)
      const sample = records.filter((record) => schemaKeyOf(record) === key)
      const table = await this.tables.otherFormatTable(topic, sample, this.listener)
      if (table) others.set(key, this.decoderFor(table))
    }
    if (others.size === 0) return usual.prepare(records)
    for (const decoder of [usual, ...others.values()])
      await decoder.prepare(records.filter((record) => this.of(record) === decoder))
  }

  private decoderFor(table: Table): RecordDecoder {
    if (!this.byTable.has(table))
      this.byTable.set(table, new RecordDecoder(table, this.tables.decoderOptions(table)))
    return this.byTable.get(table)!
  }
}
