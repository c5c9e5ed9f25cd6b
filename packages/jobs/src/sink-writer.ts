import { type OutgoingRecord, type PlacedRecord, RowtailError } from '@rowtail/core'
import type { Cluster, Producer } from '@rowtail/kafka'
import type { SinkSettings } from '@rowtail/table'
import { addToCounters, type JobCounters, newCounters } from './counters.js'

/** A record that waits for its topic's number of partitions. */
export interface PendingRecord extends OutgoingRecord {
  readonly choose: (partitions: number) => number
  readonly counters: JobCounters
}

/** Where and how records are delivered. */
export interface Destination extends Pick<
  SinkSettings,
  'guarantee' | 'transactionalIdPrefix' | 'buffer'
> {
  readonly cluster: Pick<Cluster, 'id' | 'producer'>
  readonly countPartitions: (topic: string) => Promise<number>
}

/** Like the Java client's `metadata.max.age.ms`. */
const LAYOUT_AGE = 300_000

/** Asks for a topic's number of partitions only now and then. A failure is not remembered. */
export function cachePartitionCounts(
  count: Destination['countPartitions'],
): Destination['countPartitions'] {
  const known = new Map<string, { until: number; partitions: Promise<number> }>()
  return (topic) => {
    const cached = known.get(topic)
    if (cached && Date.now() < cached.until) return cached.partitions
    const entry = { until: Date.now() + LAYOUT_AGE, partitions: count(topic) }
    known.set(topic, entry)
    entry.partitions.catch(() => {
      if (known.get(topic) === entry) known.delete(topic)
    })
    return entry.partitions
  }
}

type Placed = PlacedRecord & Pick<PendingRecord, 'counters'>

/** One producer, with the records that wait for it. */
export class SinkWriter {
  private readonly destination: Destination
  private producer!: Producer
  private ready: PendingRecord[] = []
  /** An upsert buffer: the last record for each key. */
  private readonly held = new Map<string, PendingRecord>()
  private heldSince = 0
  /** Whether the buffer has let records go since the last flush. */
  private spilled = false
  /** What the open transaction would add to the counters. */
  private readonly uncommitted = new Map<JobCounters, JobCounters>()

  private constructor(destination: Destination) {
    this.destination = destination
  }

  /** Under exactly-once, `name` ends the transactional id. */
  static async open(destination: Destination, name: string): Promise<SinkWriter> {
    const { cluster, guarantee, transactionalIdPrefix } = destination
    const writer = new SinkWriter(destination)
    writer.producer = await cluster.producer({
      transactionalId:
        guarantee === 'exactly-once' ? `${transactionalIdPrefix}-${name}` : undefined,
      onWritten(records) {
        for (const { topic, value, counters } of records as readonly Placed[]) {
          if (guarantee === 'exactly-once' && !writer.uncommitted.has(counters))
            writer.uncommitted.set(counters, newCounters(''))
          addToCounters(writer.uncommitted.get(counters) ?? counters, topic, 1, value?.length ?? 0)
        }
      },
    })
    return writer
  }

  /** Whether the upsert buffer may keep what it has for a while longer. */
  get holding(): boolean {
    return this.held.size > 0 && Date.now() - this.heldSince < this.destination.buffer!.interval
  }

  /** Whether the upsert buffer has been full or old, so that a commit may wait for it no longer. */
  get due(): boolean {
    return this.spilled || (this.held.size > 0 && !this.holding)
  }

  add(pending: PendingRecord): void {
    const { buffer } = this.destination
    if (!buffer || !pending.key) return void this.ready.push(pending)
    if (this.held.size === 0) this.heldSince = Date.now()
    this.held.set(`${pending.topic} ${Buffer.from(pending.key).toString('latin1')}`, pending)
    if (this.held.size >= buffer.rows) this.release()
  }

  /** Writes what the upsert buffer does not hold back. */
  async send(): Promise<void> {
    if (!this.holding) this.release()
    const records = this.ready
    this.ready = []
    if (records.length > 0)
      await this.producer.send(await place(records, this.destination.countPartitions))
  }

  /** Writes everything, and commits the transaction if there is one. */
  async flush(consumed?: Parameters<Producer['commit']>[0]): Promise<void> {
    this.release()
    this.spilled = false
    await this.send()
    await this.producer.commit(consumed)
    for (const [counters, { topics }] of this.uncommitted)
      for (const [topic, { numRecordsOut, numBytesOut }] of topics)
        addToCounters(counters, topic, numRecordsOut, numBytesOut)
    this.uncommitted.clear()
  }

  /** Spares readers the wait for a failed transaction's time-out. */
  abort(): Promise<void> {
    return this.producer.abort().catch(() => {})
  }

  private release(): void {
    this.spilled ||= this.held.size > 0
    for (const pending of this.held.values()) this.ready.push(pending)
    this.held.clear()
  }
}

async function place(
  records: readonly PendingRecord[],
  countPartitions: Destination['countPartitions'],
): Promise<Placed[]> {
  const counts = new Map<string, number>()
  for (const { topic } of records)
    if (!counts.has(topic)) counts.set(topic, await countPartitions(topic))
  return records.map(({ topic, key, value, headers, timestamp, counters, choose }) => {
    const partitions = counts.get(topic)!
    const partition = choose(partitions)
    if (Number.isInteger(partition) && partition >= 0 && partition < partitions)
      return { topic, partition, key, value, headers, timestamp, counters }
    throw new RowtailError(
      'UNKNOWN_PARTITION',
      `a record is bound for partition ${partition} of ${topic}, which has partitions 0 to ${partitions - 1}`,
    )
  })
}
