import { type KafkaRecord, limits, type Notice, RowtailError } from '@rowtail/core'
import type { SchemaId } from '@rowtail/core/internal'
import { framedId } from '@rowtail/registry/internal'
import { parseFormula } from '@rowtail/sql'
import type { ChangeFilter, DecodedRecord, Table, TableStream, Watermark } from '@rowtail/table'
import { keyRowOf } from '@rowtail/table/internal'
import { isBareNull } from './bare-null.js'
import { ColumnWatch } from './column-watch.js'
import { ConditionWatch } from './condition-watch.js'
import { Selection } from './selection.js'
import { SearchSieve } from './sieve/search-sieve.js'
import { type Shortcuts, shortcutsOf } from './sieve/shortcuts.js'
import type { RecordStream } from './source/record-stream.js'
import { textFilter } from './text-filter.js'
import { prepareUnwrap, readsText, type Unwrapped } from './unwrap-value.js'

/** Where a read gets its tables. */
export interface TableChoice {
  /** Gives the table for a topic, once it has seen a batch from it. */
  choose(topic: string, batch: readonly KafkaRecord[]): Table | Promise<Table>
  /** The same table without its columns, if it has any and its format can do without. */
  untyped(table: Table): Table | undefined
  /** Gives the table for some of a topic's records, if they are in another format than the rest. */
  stray?(topic: string, records: readonly KafkaRecord[]): Promise<Table | undefined>
  /** Takes compression and the like off a value. It throws for one that is damaged. */
  unwrap?(record: KafkaRecord, isText: boolean): Unwrapped | undefined
  /** Whether `unwrap` may change a value that starts as JSON does. */
  readonly transcodes?: boolean
}

/** Which records a read keeps, and which of their fields. */
export interface Question {
  /** A SQL condition. */
  readonly where?: string | undefined
  /** Text to find. */
  readonly grep?: string | undefined
  /** A SQL list of expressions. */
  readonly select?: string | undefined
  /** Text that the consumer will look for itself, so that records without it may be passed over. */
  readonly sought?: string | undefined
  /** Whether every record must be validated, even one whose bytes rule it out. */
  readonly thorough?: boolean | undefined
}

/** So many records are decoded whole, which shows what names they have and what notices they give. */
const FIRST_LOOKS = 200

const JSON_OBJECT = '{'

/** Each costs a look at a registry, and bytes that only look framed have no end of ids. */
const MOST_SORTS = 200

/** What records of one format have in common: their schema's id, or being a JSON object. */
function sortOf({ value, headers }: KafkaRecord): SchemaId | undefined {
  const id =
    value?.[0] === 0 || headers.length > 0 ? framedId(value, { headers, part: 'value' }) : undefined
  return id ?? (value?.[0] === 123 ? JSON_OBJECT : undefined)
}

function sortsOf(records: readonly KafkaRecord[]): Set<SchemaId | undefined> {
  const sorts = new Set<SchemaId | undefined>()
  let last: SchemaId | undefined
  for (const record of records) {
    const sort = sortOf(record)
    if (sort !== last) sorts.add((last = sort))
  }
  return sorts
}

interface OpenTopic {
  readonly usual: OpenTable
  /** The sorts of record that have been looked at, and those of them that have a table of their own. */
  readonly sorts: Set<SchemaId | undefined>
  readonly strays: Map<SchemaId | undefined, OpenTable>
}

const NULL_VALUE: Notice = {
  code: 'NULL_VALUE',
  message: 'the value is the JSON null, and was read as a tombstone; Flink fails on it',
}

interface OpenTable {
  readonly isText: boolean
  readonly twin: Table | undefined
  readonly columns: ColumnWatch
  readonly table: Table
  readonly stream: TableStream
  readonly filter: ChangeFilter | undefined
  readonly shortcuts: Shortcuts | undefined
}

/**
 * One read, in batches whose tables and schemas are ready. A record is decoded and filtered only
 * when the consumer asks. Each topic may have a table of its own.
 */
export class TableReader implements AsyncIterable<readonly KafkaRecord[]> {
  /** The same batches, for a consumer that decodes nothing. */
  readonly records: RecordStream
  private readonly byTable = new Map<Table, OpenTable>()
  private readonly byTopic = new Map<string, OpenTopic>()
  /** Whether it leaves records out. */
  readonly searches: boolean
  readonly selection: Selection | undefined
  private readonly condition: ConditionWatch | undefined
  private readonly holdsText: ((decoded: DecodedRecord) => boolean) | undefined
  /** How many records have been read. */
  count = 0
  /** The batch's binary values that were unwrapped to name their schemas, as many as `room` holds. */
  private readonly inflated = new Map<KafkaRecord, Unwrapped>()
  private room = 0
  private readonly tables: TableChoice
  private readonly where: string | undefined
  private readonly sieve: SearchSieve | undefined
  private last: { readonly topic: string; readonly open: OpenTopic } | undefined

  constructor(
    records: RecordStream,
    tables: TableChoice,
    { where, grep, select, sought = grep, thorough }: Question = {},
  ) {
    const formula = where === undefined ? undefined : parseFormula(where)
    this.tables = tables
    this.records = records
    this.where = where
    this.condition = formula && new ConditionWatch([formula], 'the condition')
    this.sieve = thorough ? undefined : SearchSieve.of(formula, this.condition, sought)
    this.holdsText = grep === undefined ? undefined : textFilter(grep)
    this.searches = (where ?? grep) !== undefined
    this.selection = select === undefined ? undefined : new Selection(select)
  }

  /** Why the answer may not be the one that was meant, a line each. */
  doubts(): string[] {
    const skipped = 'the search did not validate records that their bytes rule out; check does'
    return [
      ...new Set([this.condition, this.selection?.watch].flatMap((watch) => watch?.doubts() ?? [])),
      ...(this.sieve?.skipped ? [skipped] : []),
    ]
  }

  /** The record with the selected fields as its rows. */
  select(decoded: DecodedRecord): DecodedRecord {
    return this.selection?.apply(decoded, this.tableOf(decoded.record)) ?? decoded
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<readonly KafkaRecord[], void> {
    for await (const batch of this.records) {
      await this.prepare(batch)
      yield batch
    }
  }

  private async prepare(batch: readonly KafkaRecord[]): Promise<void> {
    await prepareUnwrap(batch)
    this.sieve?.begin(batch)
    this.inflated.clear()
    this.room = limits.inflatedBatchBytes
    const mixed = batch.some(({ topic }) => topic !== batch[0]!.topic)
    for (const topic of mixed ? new Set(batch.map((record) => record.topic)) : [batch[0]!.topic]) {
      const own = mixed ? batch.filter((record) => record.topic === topic) : batch
      const usual = this.open(await this.tables.choose(topic, own))
      if (this.byTopic.get(topic)?.usual !== usual)
        this.byTopic.set(topic, { usual, sorts: new Set([undefined]), strays: new Map() })
      const { sorts, strays } = this.byTopic.get(topic)!
      this.last = undefined
      for (const sort of sortsOf(own)) {
        if (sorts.has(sort) || sorts.size > MOST_SORTS) continue
        sorts.add(sort)
        const table = await this.tables.stray?.(
          topic,
          own.filter((other) => sortOf(other) === sort),
        )
        if (table) strays.set(sort, this.open(table))
      }
      for (const open of [usual, ...strays.values()]) {
        const share = strays.size > 0 ? own.filter((record) => this.openOf(record) === open) : own
        const records = open.isText ? share : share.map((record) => this.opened(record))
        await open.table.prepare(records)
        await open.twin?.prepare(records)
      }
    }
    this.watermark(batch)
  }

  private open(table: Table): OpenTable {
    if (!this.byTable.has(table)) {
      const { condition, selection, sieve } = this
      const filter = condition && table.where(this.where!, condition.onUnsuited)
      const question = { condition, filter, selection, sieve, greps: this.holdsText !== undefined }
      this.byTable.set(table, {
        table,
        isText: readsText(table.format),
        twin: this.tables.untyped(table),
        columns: new ColumnWatch(table),
        stream: table.stream(),
        filter,
        shortcuts: this.tables.transcodes ? undefined : shortcutsOf(table, question),
      })
    }
    return this.byTable.get(table)!
  }

  private openOf(record: KafkaRecord): OpenTable {
    const { topic } = record
    if (this.last?.topic !== topic) this.last = { topic, open: this.byTopic.get(topic)! }
    const { usual, strays } = this.last.open
    return (strays.size > 0 && strays.get(sortOf(record))) || usual
  }

  /** A record with enough of its unwrapped value to name its schema. A damaged one fails when it is decoded. */
  private opened(record: KafkaRecord): KafkaRecord {
    try {
      const inner = this.tables.unwrap?.(record, false)
      const value = inner?.record.value
      if (!value) return record
      if ((this.room -= value.length) >= 0) this.inflated.set(record, inner)
      return { ...record, value: Uint8Array.from(value.subarray(0, 64)) }
    } catch (error) {
      if (error instanceof RowtailError) return record
      throw error
    }
  }

  tableOf(record: KafkaRecord): Table {
    return this.openOf(record).table
  }

  decode(record: KafkaRecord): DecodedRecord {
    const open = this.openOf(record)
    this.count++
    return this.inspect(record, open, (inner) => {
      const decoded = open.stream.inspect(inner)
      const notice = open.columns.notice(decoded, open.twin)
      return notice ? { ...decoded, notices: [...decoded.notices, notice] } : decoded
    })
  }

  /** Whether the search surely leaves a record out, and has nothing to tell of it. Then it counts as read. */
  passesOver(record: KafkaRecord): boolean {
    if (this.count < FIRST_LOOKS || !(this.sieve ?? this.condition)) return false
    return this.openOf(record).shortcuts?.rulesOut(record) === true && ++this.count > 0
  }

  /**
   * Like `decode`, for a consumer that only filters, selects and prints JSON. A row may have just the
   * fields that the question names, and then the change has the whole row's text.
   */
  skim(record: KafkaRecord): DecodedRecord {
    const skimmed =
      this.count < FIRST_LOOKS ? undefined : this.openOf(record).shortcuts?.skim(record)
    return skimmed ? (this.count++, skimmed) : this.decode(record)
  }

  /** The record as it reads with no declared columns, which may hide some of its fields. */
  untyped(record: KafkaRecord): DecodedRecord | undefined {
    const open = this.openOf(record)
    return open.twin && this.inspect(record, open, open.twin.inspect)
  }

  private inspect(
    record: KafkaRecord,
    { table, isText }: OpenTable,
    inspect: (unwrapped: KafkaRecord) => DecodedRecord,
  ): DecodedRecord {
    if (isBareNull(record) && table.format.endsWith('json'))
      return { ...inspect({ ...record, value: null }), record, notices: [NULL_VALUE] }
    let inner: Unwrapped | undefined
    try {
      inner = this.inflated.get(record) ?? this.tables.unwrap?.(record, isText)
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
      const failure = { error, part: 'value' } as const
      return {
        record,
        changes: [],
        columns: table.columns,
        key: undefined,
        message: undefined,
        event: undefined,
        notices: [],
        failure,
      }
    }
    if (!inner) return inspect(record)
    const decoded = inspect(inner.record)
    const notice: Notice = {
      code: 'UNWRAPPED',
      message: `the value was read as ${inner.wrapping}; Flink reads its bytes as they are`,
    }
    return { ...decoded, record, notices: [...decoded.notices, notice] }
  }

  /** Whether a filtered record is a part of the answer. */
  matches({ changes, event, failure }: DecodedRecord): boolean {
    return !this.searches || changes.length > 0 || event !== undefined || failure !== undefined
  }

  /**
   * Keeps the changes that pass the condition, of a record that holds the text. A record with no row keeps its event if its key or its
   * metadata passes. A condition that cannot be computed makes the record a failure.
   */
  filter(decoded: DecodedRecord): DecodedRecord {
    const { condition, holdsText } = this
    if (holdsText && !holdsText(decoded)) return { ...decoded, changes: [], event: undefined }
    if (!condition) return decoded
    const { filter, table } = this.openOf(decoded.record) as OpenTable & {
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

/** A record's bytes are views into a whole fetch. One that is kept for long gets copies of its own. */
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
