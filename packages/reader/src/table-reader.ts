import { type KafkaRecord, type Notice, RowtailError } from '@rowtail/core'
import type { ChangeFilter, DecodedRecord, Table, TableStream, Watermark } from '@rowtail/table'
import { keyRowOf } from '@rowtail/table/internal'
import { isBareNull } from './bare-null.js'
import { ColumnWatch } from './column-watch.js'
import { ConditionWatch } from './condition-watch.js'
import type { RecordStream } from './source/record-stream.js'

/** Where a read gets its tables. */
export interface TableChoice {
  /** Gives the table for a topic, once it has seen a batch from it. */
  choose(topic: string, batch: readonly KafkaRecord[]): Table | Promise<Table>
  /** The same table without its columns, if it has any and its format can do without. */
  untyped(table: Table): Table | undefined
}

const NULL_VALUE: Notice = {
  code: 'NULL_VALUE',
  message: 'the value is the JSON null, and was read as a tombstone; Flink fails on it',
}

interface OpenTable {
  readonly twin: Table | undefined
  readonly columns: ColumnWatch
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
  /** What the condition has met so far. */
  readonly condition: ConditionWatch | undefined
  /** How many records have been read. */
  count = 0
  private readonly tables: TableChoice
  private readonly where: string | undefined

  constructor(records: RecordStream, tables: TableChoice, where?: string) {
    this.tables = tables
    this.records = records
    this.where = where
    this.condition = where === undefined ? undefined : new ConditionWatch(where)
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
      const table = await this.tables.choose(topic, own)
      if (!this.byTable.has(table)) {
        this.byTable.set(table, {
          table,
          twin: this.tables.untyped(table),
          columns: new ColumnWatch(table),
          stream: table.stream(),
          filter:
            this.where === undefined
              ? undefined
              : table.where(this.where, this.condition!.onUnsuited),
        })
      }
      const open = this.byTable.get(table)!
      this.byTopic.set(topic, open)
      await table.prepare(own)
      await open.twin?.prepare(own)
    }
    this.watermark(batch)
  }

  tableOf({ topic }: KafkaRecord): Table {
    return this.byTopic.get(topic)!.table
  }

  decode(record: KafkaRecord): DecodedRecord {
    const { table, twin, stream, columns } = this.byTopic.get(record.topic)!
    this.count++
    if (isBareNull(record) && table.format.endsWith('json'))
      return { ...stream.inspect({ ...record, value: null }), record, notices: [NULL_VALUE] }
    const decoded = stream.inspect(record)
    const notice = columns.notice(decoded, twin)
    return notice ? { ...decoded, notices: [...decoded.notices, notice] } : decoded
  }

  /** The record as it reads with no declared columns, which may hide some of its fields. */
  untyped(record: KafkaRecord): DecodedRecord | undefined {
    return this.byTopic
      .get(record.topic)!
      .twin?.inspect(isBareNull(record) ? { ...record, value: null } : record)
  }

  /** Whether a filtered record is a part of the answer. */
  matches({ changes, event, failure }: DecodedRecord): boolean {
    return !this.condition || changes.length > 0 || event !== undefined || failure !== undefined
  }

  /**
   * Keeps the changes that pass the condition. A record with no row keeps its event if its key or its
   * metadata passes. A condition that cannot be computed makes the record a failure.
   */
  filter(decoded: DecodedRecord): DecodedRecord {
    const { condition } = this
    if (!condition) return decoded
    const { filter, table } = this.byTopic.get(decoded.record.topic)! as OpenTable & {
      filter: ChangeFilter
    }
    condition.observe(decoded, table)
    try {
      if (decoded.event && decoded.changes.length === 0) {
        const row = keyRowOf(decoded) ?? {}
        const passes = condition.asksOfRecord(row) && filter(decoded, { kind: '-D', row })
        return passes ? decoded : { ...decoded, event: undefined }
      }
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
