import type { PlacedRecord } from '@rowtail/core'
import { BrokerError, isAnswer, passing } from '../connection/broker-error.js'
import { isCode } from '../connection/error-codes.js'
import { nameOf, type TopicPartition } from '../partitions.js'
import type { Compression } from '../wire/deflate.js'
import { encodeBatch } from '../wire/encode-batch.js'
import type { Identity } from './transaction.js'

/** Half of what a broker takes in one batch by default. */
const BATCH_BYTES = 512 * 1024
/** At least what a record or a header takes besides its content. */
const FRAMING_BYTES = 32
const LAST_EPOCH = 2 ** 15 - 1

/** What a broker says of one batch. */
export interface BatchAnswer {
  readonly partition: number
  readonly errorCode: number
  readonly baseOffset: string
  readonly logStartOffset?: string
}

function sizeOf({ key, value, headers }: PlacedRecord): number {
  let size = FRAMING_BYTES + (key?.length ?? 0) + (value?.length ?? 0)
  for (const header of headers ?? [])
    size += FRAMING_BYTES + header.key.length + (header.value?.length ?? 0)
  return size
}

/** What one producer has to write to one partition. It has one batch in flight, so that a retry keeps the order. */
export class Lane implements TopicPartition {
  readonly topic: string
  readonly partition: number
  private readonly transactional: boolean
  private queue: PlacedRecord[] = []
  private written = 0
  private batch: { records: PlacedRecord[]; size: number; bytes: Promise<Buffer> } | undefined
  /** It shrinks to what the topic takes. */
  private room = BATCH_BYTES
  private identity: Identity | undefined
  private epoch = 0
  private sequence = 0
  private lastOffset = -1n

  constructor({ topic, partition }: TopicPartition, transactional: boolean) {
    this.topic = topic
    this.partition = partition
    this.transactional = transactional
  }

  get idle(): boolean {
    return this.queue.length === 0
  }

  add(record: PlacedRecord): void {
    this.queue.push(record)
  }

  /** The batch to send, which stays the same until it is settled. */
  next(compression: Compression, identity: Identity | undefined): Promise<Buffer> {
    if (this.batch) return this.batch.bytes
    if (identity !== this.identity) {
      this.identity = identity
      this.epoch = identity!.producerEpoch
      this.sequence = 0
    }
    const { queue, written, epoch, sequence, transactional } = this
    let [end, size] = [written + 1, sizeOf(queue[written]!)]
    for (let more; end < queue.length && size + (more = sizeOf(queue[end]!)) <= this.room; end++)
      size += more
    const records = queue.slice(written, end)
    const sender = identity && { ...identity, producerEpoch: epoch, sequence, transactional }
    this.batch = { records, size, bytes: encodeBatch(records, compression, sender) }
    return this.batch.bytes
  }

  /** Gives the records that the answer acknowledges. If it throws a passing error, the lane can be sent again. */
  settle({ errorCode, baseOffset, logStartOffset = '-1' }: BatchAnswer): readonly PlacedRecord[] {
    const { records, size } = this.batch!
    if (errorCode === 0 || isCode(errorCode, 'DUPLICATE_SEQUENCE_NUMBER')) {
      this.batch = undefined
      this.sequence = (this.sequence + records.length) % 2 ** 31
      if (errorCode === 0) this.lastOffset = BigInt(baseOffset) + BigInt(records.length - 1)
      if ((this.written += records.length) === this.queue.length)
        [this.queue, this.written] = [[], 0]
      return records
    }
    if (isCode(errorCode, 'MESSAGE_TOO_LARGE', 'RECORD_LIST_TOO_LARGE') && records.length > 1) {
      this.batch = undefined
      this.room = size / 2
      return []
    }
    const error = new BrokerError(errorCode, 'Produce', `write to ${nameOf(this)}`)
    throw this.recovers(error, BigInt(logStartOffset)) ? passing(error.reason) : error
  }

  /** Where a broker has lost track of this producer, it starts its sequence again if that is safe, as Java does. */
  private recovers(error: BrokerError, logStart: bigint): boolean {
    const unknown = isCode(error.brokerCode, 'UNKNOWN_PRODUCER_ID')
    if (!this.identity || !isAnswer(error, 'UNKNOWN_PRODUCER_ID', 'OUT_OF_ORDER_SEQUENCE_NUMBER'))
      return false
    // The partition moved while the broker answered.
    if (unknown && logStart < 0n) return true
    // A transaction's epoch is its coordinator's, so it goes on only where retention took all that it wrote.
    if (this.transactional ? !unknown || this.lastOffset >= logStart : this.epoch === LAST_EPOCH)
      return false
    if (!this.transactional) this.epoch++
    this.sequence = 0
    this.batch = undefined
    return true
  }
}
