import { setTimeout as sleep } from 'node:timers/promises'
import type { KafkaRecord, OutgoingRecord, PlacedRecord } from '@rowtail/core'
import type { NoticeListener } from '@rowtail/reader/internal'
import type { Sink } from '../sink.js'

type Batch = readonly KafkaRecord[]

/** How much of a pipe is looked at before any of it is written, and how long a pause ends that look. */
const [LOOK_BYTES, LOOK_PAUSE] = [32 * 2 ** 20, 1000]

/** Keeps a dump's partitions where the topic has them all, and else sends its records by key. */
export class PartitionFit {
  private readonly sink: Sink
  private readonly topic: string | undefined
  private readonly onNotice: NoticeListener
  private readonly counts = new Map<string, number>()
  private readonly written = new Set<string>()
  /** For each topic that is too small, whether that was known before its first record was written. */
  private readonly tooSmall = new Map<string, boolean>()

  /** Without a topic, each record goes to its own. */
  constructor(sink: Sink, topic: string | undefined, onNotice: NoticeListener) {
    this.onNotice = onNotice
    this.sink = sink
    this.topic = topic
  }

  /** Every record is shown here before it is placed. */
  async look(batch: Batch): Promise<void> {
    for (const record of batch) {
      const topic = this.topic ?? record.topic
      if (!this.counts.has(topic)) this.counts.set(topic, await this.sink.countPartitions(topic))
      const count = this.counts.get(topic)!
      if (record.partition < count || this.tooSmall.has(topic)) continue
      const inTime = !this.written.has(topic)
      this.tooSmall.set(topic, inTime)
      this.onNotice(
        `${topic} has ${count} partition${count === 1 ? '' : 's'}, fewer than the input, so ${inTime ? 'all records' : 'the records of the missing partitions'} go by their keys`,
      )
    }
  }

  /** Looks at the start of a stream that can be read only once, and then hands all of it on. */
  async *lookAhead(stream: AsyncIterable<Batch>): AsyncGenerator<Batch, void> {
    const batches = stream[Symbol.asyncIterator]()
    const held: Batch[] = []
    let next = batches.next()
    for (let bytes = 0; bytes < LOOK_BYTES; next = batches.next()) {
      const result = await Promise.race([next, sleep(LOOK_PAUSE, undefined, { ref: false })])
      if (!result || result.done) break
      held.push(result.value)
      await this.look(result.value)
      for (const { value } of result.value) bytes += 100 + (value?.length ?? 0)
    }
    yield* held.splice(0)
    for (let result = await next; !result.done; result = await batches.next()) {
      await this.look(result.value)
      yield result.value
    }
  }

  /** A record with no key stays with the others of its partition, and so in their order. */
  place(record: KafkaRecord): OutgoingRecord | PlacedRecord {
    const topic = this.topic ?? record.topic
    const { partition, ...rest } = { ...record, topic }
    const count = this.counts.get(topic)!
    this.written.add(topic)
    if (partition < count && !this.tooSmall.get(topic)) return { ...rest, partition }
    return record.key ? rest : { ...rest, partition: partition % count }
  }
}
