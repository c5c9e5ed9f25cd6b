import { type KafkaRecord, limits, type Notice, RowtailError } from '@rowtail/core'
import { isTextFormat } from '@rowtail/core/internal'
import type { DecodedRecord, Table, TableStream } from '@rowtail/table'
import { isBareNull } from './bare-null.js'
import { ColumnWatch } from './column-watch.js'
import {
  isUtf8,
  prepareUnwrap,
  type Unwrap,
  type Unwrapped,
  valueUnwrapper,
} from './unwrap-value.js'

export interface DecoderOptions {
  /** The code page of text values that are not UTF-8. */
  readonly encoding?: string | undefined
  /** Whether the format was detected. Whoever asks for `raw` is given compressed bytes as they are. */
  readonly isDetected?: boolean | undefined
  /** The same table without its columns, which shows what the declared ones miss. */
  readonly untypedTable?: Table | undefined
}

const NULL_VALUE: Notice = {
  code: 'NULL_VALUE',
  message: 'the value is the JSON null, and was read as a tombstone; Flink fails on it',
}

const NULL_AS_MESSAGE: Notice = {
  code: 'NULL_VALUE',
  message: `the value is the word null, and is no tombstone, since its format does not declare syntax: 'json'`,
  fix: "Add syntax: 'json' to the format, if its messages are JSON.",
}

/** A registry's framing names the schema within this many bytes. */
const FRAMING_BYTES = 64

/**
 * The decode step: from a record's bytes to its rows, by one table. Every reader and every job goes through
 * it, so they all read a record alike.
 *
 * It takes off what stands around the value, gives the rest to the table, and adds its own notices. It
 * holds the state of one read, such as the earlier rows of an upsert table.
 */
export class RecordDecoder {
  readonly table: Table
  readonly stream: TableStream
  readonly unwrap: Unwrap
  /** Whether a value that starts as JSON does may still have to be transcoded. */
  readonly transcodes: boolean
  private readonly untypedTable: Table | undefined
  private readonly columnWatch: ColumnWatch
  /** The batch's binary values that were inflated to find their schemas, so that they are inflated once. */
  private readonly inflated = new Map<KafkaRecord, Unwrapped>()

  constructor(table: Table, { encoding, isDetected, untypedTable }: DecoderOptions = {}) {
    const format = table.formats.value
    const keepsBytes = format.syntax === 'raw' && !isDetected
    this.table = table
    this.stream = table.stream()
    this.unwrap = valueUnwrapper({ isText: isTextFormat(format), encoding, keepsBytes })
    this.transcodes = encoding !== undefined
    this.untypedTable = untypedTable
    this.columnWatch = new ColumnWatch(table, untypedTable)
  }

  /** Loads what a batch needs: a decompressor, and its schemas. After that, nothing is asynchronous. */
  async prepare(batch: readonly KafkaRecord[]): Promise<void> {
    await prepareUnwrap(batch)
    const records = isTextFormat(this.table.formats.value) ? batch : this.withFramingsInView(batch)
    await this.table.prepare(records)
    await this.untypedTable?.prepare(records)
  }

  /** A record that cannot be read is a result too, with its `failure`. */
  decode(record: KafkaRecord): DecodedRecord {
    return this.decodeWith(record, this.decodeAndWatch)
  }

  /** The record as it reads with no declared columns, if the table has any and its format can do without. */
  decodeUntyped(record: KafkaRecord): DecodedRecord | undefined {
    return this.untypedTable && this.decodeWith(record, this.untypedTable.inspect)
  }

  private readonly decodeAndWatch = (record: KafkaRecord): DecodedRecord => {
    const decoded = this.stream.inspect(record)
    const notice = this.columnWatch.notice(decoded) ?? this.missedSyntax(record)
    return notice ? { ...decoded, notices: [...decoded.notices, notice] } : decoded
  }

  private decodeWith(
    record: KafkaRecord,
    inspect: (unwrapped: KafkaRecord) => DecodedRecord,
  ): DecodedRecord {
    let unwrapped: Unwrapped | undefined
    try {
      unwrapped = this.inflated.get(record) ?? this.unwrap(record)
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
      return this.failed(record, error)
    }
    if (isBareNull(unwrapped?.record ?? record) && this.table.formats.value.syntax === 'json')
      return { ...inspect({ ...record, value: null }), record, notices: [NULL_VALUE] }
    if (!unwrapped) return inspect(record)
    const decoded = inspect(unwrapped.record)
    const notice: Notice = {
      code: 'UNWRAPPED',
      message: `the value was read as ${unwrapped.wrapping}; Flink reads its bytes as they are`,
    }
    return { ...decoded, record, notices: [...decoded.notices, notice] }
  }

  private failed(record: KafkaRecord, error: RowtailError): DecodedRecord {
    return {
      record,
      changes: [],
      columns: this.table.columns,
      key: undefined,
      message: undefined,
      event: undefined,
      notices: [],
      failure: { error, part: 'value' },
    }
  }

  /** A plugin that does not say what it is made of may be binary, so it gets every value as it is. */
  private missedSyntax(record: KafkaRecord): Notice | undefined {
    if (this.table.formats.value.syntax !== undefined) return undefined
    if (isBareNull(record)) return NULL_AS_MESSAGE
    if (!this.transcodes || !record.value || isUtf8(record.value)) return undefined
    return {
      code: 'AMBIGUOUS_BYTES',
      message: `the value is not UTF-8, and the encoding has no effect on it, since its format does not declare syntax: 'text'`,
      fix: "Add syntax: 'text' to the format, if its messages are text.",
    }
  }

  /** The records, with enough of each compressed value inflated to show its schema's id. */
  private withFramingsInView(batch: readonly KafkaRecord[]): KafkaRecord[] {
    this.inflated.clear()
    let room = limits.inflatedBatchBytes
    return batch.map((record) => {
      try {
        const unwrapped = this.unwrap(record)
        const value = unwrapped?.record.value
        if (!value) return record
        room -= value.length
        if (room >= 0) this.inflated.set(record, unwrapped)
        return { ...record, value: Uint8Array.from(value.subarray(0, FRAMING_BYTES)) }
      } catch (error) {
        // A damaged value fails when it is decoded.
        if (error instanceof RowtailError) return record
        throw error
      }
    })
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
