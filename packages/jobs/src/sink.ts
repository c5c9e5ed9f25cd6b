import { randomUUID } from 'node:crypto'
import type { ChangeInput, OutgoingRecord, PlacedRecord, RowtailError } from '@rowtail/core'
import type { Table } from '@rowtail/table'
import type { JobCounters } from './counters.js'
import { connectDestination } from './destination.js'
import { createRecordEncoder } from './record-encoder.js'
import { type Destination, type PendingRecord, SinkWriter } from './sink-writer.js'

export interface SinkOptions {
  /** The folder that a partitioner's path starts from. Default: the working directory. */
  readonly directory?: string | undefined
  /** Hears of each change that `dirty.ignore` drops. */
  readonly onDirty?: ((error: RowtailError) => void) | undefined
  /** Hears, now and then, of a failure that a write is waiting out. */
  readonly onRetry?: ((message: string) => void) | undefined
  /** Gives every record this key and partition in place of its own, and these headers after its own. */
  readonly stamp?: Partial<Pick<PlacedRecord, 'key' | 'headers' | 'partition'>> | undefined
  /** Takes the records in place of Kafka, so that nothing is written or created. */
  readonly dryRun?: {
    countPartitions(topic: string): Promise<number>
    write(records: readonly PlacedRecord[]): Promise<void> | void
  }
}

/** Writes to a table's topics. */
export interface Sink {
  readonly counters: JobCounters
  /** Encodes changes and queues their records. If one is bad it throws, and queues none. Pass an update's halves together. `fallback` fills in what the table does not write. */
  add(changes: readonly ChangeInput[], fallback?: Pick<OutgoingRecord, 'key' | 'headers'>): void
  /** Queues a record as it is. Without a partition, the table's partitioner chooses one. */
  addRecord(record: OutgoingRecord | PlacedRecord): void
  countPartitions(topic: string): Promise<number>
  /** Writes the queue, but for what `sink.buffer-flush.*` still holds back. */
  send(): Promise<void>
  /** Writes everything. Under exactly-once it commits all since the last flush, as one transaction. */
  flush(): Promise<void>
  /** Disconnects, and drops what was not flushed. */
  close(): Promise<void>
}

/** Connects a table's sink. */
export async function openSink(
  table: Table,
  { directory, onDirty, onRetry, dryRun, stamp }: SinkOptions = {},
): Promise<Sink> {
  const encoder = await createRecordEncoder(table, directory, onDirty)
  const connected = dryRun
    ? undefined
    : await connectDestination(table.properties, table.sink, onRetry)
  const destination = connected ?? dryDestination(table, dryRun!)
  const writer = await SinkWriter.open(destination, randomUUID()).catch(async (error: unknown) => {
    await connected?.cluster.close()
    throw error
  })
  function queue(pending: PendingRecord, row?: object): void {
    if (!stamp) return writer.add(pending)
    const { key = pending.key, partition } = stamp
    const headers = stamp.headers ? [...(pending.headers ?? []), ...stamp.headers] : pending.headers
    const stays = key === pending.key && partition === undefined
    const record = { ...pending, key, headers }
    writer.add(stays ? record : encoder.fromRecord({ ...record, partition }, row))
  }
  return {
    counters: encoder.counters,
    countPartitions: destination.countPartitions,
    add(changes, fallback) {
      for (const pending of encoder.fromChanges(changes)) {
        queue(
          fallback && !pending.key
            ? encoder.fromRecord(
                { ...pending, key: fallback.key, headers: pending.headers ?? fallback.headers },
                changes.at(-1)!.row,
              )
            : { ...pending, headers: pending.headers ?? fallback?.headers },
          changes.at(-1)!.row,
        )
      }
    },
    addRecord: (record) => queue(encoder.fromRecord(record)),
    send: () => writer.send(),
    flush: () => writer.flush(),
    async close() {
      await writer.abort()
      await connected?.cluster.close()
    },
  }
}

function dryDestination({ sink }: Table, dryRun: NonNullable<SinkOptions['dryRun']>): Destination {
  const done = (): Promise<void> => Promise.resolve()
  return {
    ...sink,
    countPartitions: (topic) => dryRun.countPartitions(topic),
    cluster: {
      id: undefined,
      producer: ({ onWritten } = {}) =>
        Promise.resolve({
          send: async (records) => (await dryRun.write(records), onWritten?.(records)),
          commit: done,
          abort: done,
        }),
    },
  }
}
