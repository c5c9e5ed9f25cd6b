import { type KafkaRecord, RowtailError } from '@rowtail/core'
import type { ChangeFilter, DecodedRecord, Table, TableStream, Watermark } from '@rowtail/table'
import type { RecordStream } from './source/record-stream.js'

/** Gives the table for a topic, once it has seen a batch from it. */
export type TableChooser = (topic: string, batch: readonly KafkaRecord[]) => Table | Promise<Table>

interface OpenTable {
  readonly table: Table
  readonly stream: TableStream
  readonly filter: ChangeFilter | undefined
}

/**
 * One read, in batches whose tables and schemas are ready. A record is decoded and filtered only
 * when the consumer asks. Each topic may have a table of its own.
 */
export class TableReader implements AsyncIterable<readonly KafkaRecord[]> {
  /** The same batches, for a consumer that decodes nothing. */
  readonly records: RecordStream
  private readonly byTable = new Map<Table, OpenTable>()
  private readonly byTopic = new Map<string, OpenTable>()
  private readonly choose: TableChooser
  private readonly where: string | undefined

  constructor(records: RecordStream, choose: TableChooser, where?: string) {
    this.choose = choose
    this.records = records
    this.where = where
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<readonly KafkaRecord[], void> {
    for await (const batch of this.records) {
      await this.prepare(batch)
      yield batch
    }
  }

  private async prepare(batch: readonly KafkaRecord[]): Promise<void> {
    const mixed = batch.some(({ topic }) => topic !== batch[0]!.topic)
    for (const topic of mixed ? new Set(batch.map((record) => record.topic)) : [batch[0]!.topic]) {
      const own = mixed ? batch.filter((record) => record.topic === topic) : batch
      const table = await this.choose(topic, own)
      if (!this.byTable.has(table)) {
        this.byTable.set(table, {
          table,
          stream: table.stream(),
          filter: this.where === undefined ? undefined : table.where(this.where),
        })
      }
      this.byTopic.set(topic, this.byTable.get(table)!)
      await table.prepare(own)
    }
    this.watermark(batch)
  }

  tableOf({ topic }: KafkaRecord): Table {
    return this.byTopic.get(topic)!.table
  }

  decode(record: KafkaRecord): DecodedRecord {
    return this.byTopic.get(record.topic)!.stream.inspect(record)
  }

  /** Keeps the changes that pass the condition. One that cannot be computed makes the record a failure. */
  filter(decoded: DecodedRecord): DecodedRecord {
    const filter =
      this.where === undefined ? undefined : this.byTopic.get(decoded.record.topic)!.filter
    if (!filter) return decoded
    try {
      const changes = decoded.changes.filter((change) => filter(decoded, change))
      return changes.length === decoded.changes.length ? decoded : { ...decoded, changes }
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
      const placed = new RowtailError(error.code, `in the condition, ${error.reason}`)
      return { ...decoded, changes: [], failure: { error: placed, part: 'value' } }
    }
  }

  /** The watermark, brought up to date. The partitions of a batch that is still to be decoded are not finished. */
  watermark(pending: readonly KafkaRecord[] = []): Watermark | undefined {
    const [{ stream } = { stream: undefined }] = this.byTable.values()
    if (!stream?.watermark()) return undefined
    const busy = new Set(pending.map(({ topic, partition }) => `${partition} ${topic}`))
    stream.track(
      this.records
        .positions()
        .map((at) => (busy.has(`${at.partition} ${at.topic}`) ? { ...at, next: -1n } : at)),
    )
    return stream.watermark()
  }
}

/** A record's bytes are scans into a whole fetch. One that is kept for long gets copies of its own. */
export function detach(decoded: DecodedRecord): DecodedRecord {
  const { record } = decoded
  const copy = (bytes: Uint8Array | null): Uint8Array | null => bytes && new Uint8Array(bytes)
  const headers = record.headers.map(({ key, value }) => ({ key, value: copy(value) }))
  return {
    ...decoded,
    message: undefined,
    record: { ...record, key: copy(record.key), value: copy(record.value), headers },
  }
}
