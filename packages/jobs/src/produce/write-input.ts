import { setImmediate as nextTurn } from 'node:timers/promises'
import { type ChangeInput, type OutgoingRecord, readUtf8, RowtailError } from '@rowtail/core'
import { NoticeLog } from '@rowtail/core/internal'
import type { FileRecord, SourceEvent } from '@rowtail/files'
import { isUpdate, shareRead, startsUpdate } from '@rowtail/reader/internal'
import type { Table } from '@rowtail/table'
import { keyEncoder } from '@rowtail/table/internal'
import type { Sink } from '../sink.js'
import { PartitionFit } from './fit-partitions.js'
import { type ProduceInput, WHOLE_FILE } from './open-input.js'
import { rowReader } from './row-reader.js'

export interface WriteOptions {
  /** Whether a dump's records stay in their partitions, where the topic has them. */
  readonly keepsPartitions: boolean
  /** Hears of damage in the file, and of notices. */
  readonly onEvent: (event: SourceEvent) => void
  /** Hears of a row that could not be written. The rest go on. */
  readonly onBadRow: (record: FileRecord, error: RowtailError) => void
  /** Hears after each batch how much of the file has been read, from 0 to 1. */
  readonly onProgress: (share: number) => void
}

/** Some batches are on their way to the broker while the next are read. */
const BATCHES_PER_SEND = 4

/** Writes all of an input to a sink. */
export async function writeInput(
  input: ProduceInput,
  table: Table,
  sink: Sink,
  options: WriteOptions,
): Promise<void> {
  const { file, holds } = input
  const { onEvent, onProgress } = options
  const onNotice = (message: string): void => onEvent({ type: 'notice', message })
  const topic = table.source.topics instanceof RegExp ? undefined : table.source.topics[0]
  const fit =
    holds === 'records' && options.keepsPartitions
      ? new PartitionFit(sink, topic, onNotice)
      : undefined
  if (fit && !file.once) {
    for await (const batch of file.read(WHOLE_FILE, { onEvent() {} })) await fit.look(batch)
  }
  const queue = new RecordQueue(input, table, sink, {
    ...options,
    topic,
    fit,
    notices: new NoticeLog(onNotice),
  })
  const stream = file.read(WHOLE_FILE, { onEvent })
  let sending: Promise<void> | undefined
  let batchCount = 0
  for await (const batch of fit && file.once ? fit.lookAhead(stream) : stream) {
    for (const record of batch) queue.add(record)
    batchCount++
    if (file.once) {
      // A pipe may stay quiet for long, so its rows are not left waiting, or in an open transaction.
      await (table.sink.guarantee === 'exactly-once' ? sink.flush() : sink.send())
    } else if (batchCount % BATCHES_PER_SEND === 0) {
      await sending
      sending = sink.send()
      // Its failure is thrown where it is awaited.
      sending.catch(() => {})
    }
    await nextTurn()
    onProgress(shareRead(stream))
  }
  await sending
  queue.releaseHalfUpdate()
  await sink.flush()
}

interface QueueOptions extends Pick<WriteOptions, 'onBadRow'> {
  readonly topic: string | undefined
  readonly fit: PartitionFit | undefined
  readonly notices: NoticeLog
}

/** The first half of an update, which waits for the line with the second. */
interface HalfUpdate {
  readonly record: FileRecord
  readonly change: ChangeInput
  readonly fallback: Pick<OutgoingRecord, 'key' | 'headers'> | undefined
}

/** Turns each of a file's records into what the sink takes. */
class RecordQueue {
  private readonly sink: Sink
  private readonly options: QueueOptions
  private readonly isChangelog: boolean
  private readonly encodeKey: ReturnType<typeof keyEncoder>
  private readonly read: ReturnType<typeof rowReader>
  private waiting: HalfUpdate | undefined

  constructor(input: ProduceInput, table: Table, sink: Sink, options: QueueOptions) {
    this.sink = sink
    this.options = options
    this.isChangelog = table.changelog
    this.encodeKey = keyEncoder(table)
    this.read =
      input.holds === 'text' ? (value) => ({ value }) : rowReader(table, input, options.notices)
  }

  add(record: FileRecord): void {
    try {
      if (record.line === undefined) this.addDumped(record)
      else this.addLine(record)
    } catch (error) {
      this.reportBadRow(record, error)
    }
  }

  /** Writes a first half whose second has not come. */
  releaseHalfUpdate(): void {
    const { waiting } = this
    if (!waiting) return
    this.waiting = undefined
    try {
      this.sink.add([waiting.change], waiting.fallback)
    } catch (error) {
      this.reportBadRow(waiting.record, error)
    }
  }

  private addDumped(record: FileRecord): void {
    const { fit, topic = record.topic } = this.options
    this.sink.addRecord(fit?.place(record) ?? { ...record, topic })
  }

  private addLine(record: FileRecord): void {
    const { encodeKey, sink } = this
    const key = record.key && encodeKey ? encodeKey(readUtf8(record.key)) : record.key
    const input = record.value === null ? { value: null } : this.read(record.value)
    if ('value' in input) {
      this.releaseHalfUpdate()
      return sink.addRecord({ topic: this.options.topic!, key, value: input.value })
    }
    const { changes, fallback = key ? { key } : undefined } = input
    const [first] = changes
    const firstHalf = this.waiting?.change
    if (isUpdate(firstHalf, first)) {
      this.waiting = undefined
      return sink.add([firstHalf!, ...changes], fallback)
    }
    this.releaseHalfUpdate()
    if (this.isChangelog && startsUpdate(first)) this.waiting = { record, change: first!, fallback }
    else sink.add(changes, fallback)
  }

  private reportBadRow(record: FileRecord, error: unknown): void {
    if (!(error instanceof RowtailError)) throw error
    this.options.onBadRow(record, error)
  }
}
