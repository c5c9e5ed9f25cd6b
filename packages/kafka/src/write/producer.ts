import { type PlacedRecord, RowtailError } from '@rowtail/core'
import { isPassing, isUnknownTopic, passing } from '../connection/broker-error.js'
import type { Client } from '../connection/client.js'
import { findPartitions, groupBy, type LedPartition, nameOf } from '../partitions.js'
import { WireWriter } from '../wire/wire-writer.js'
import { loadZstd } from '../wire/zstd.js'
import { type BatchAnswer, Lane } from './lane.js'
import type { Producer, ProducerOptions } from './options.js'
import { initProducer, Transaction } from './transaction.js'

/** A request takes further partitions' batches until it has this much. */
const REQUEST_BYTES = 1024 * 1024

/** Lets every task come to rest, so that the count of what was written is final, and throws the gravest failure. */
async function settleAll(tasks: readonly Promise<unknown>[]): Promise<void> {
  const results = await Promise.allSettled(tasks)
  throwGravest(
    results.flatMap((result) => (result.status === 'rejected' ? [result.reason as unknown] : [])),
  )
}

function throwGravest(errors: readonly unknown[]): void {
  if (errors.length > 0) throw errors.find((error) => !isPassing(error)) ?? errors[0]
}

export async function createProducer(
  client: Client,
  { transactionalId, onWritten }: ProducerOptions,
): Promise<Producer> {
  const { acks, idempotent, compression, requestTimeout, deliveryTimeout } = client.config.settings
  const allReplicas = transactionalId !== undefined || acks === 'all' || acks === '-1'
  if (compression === 'zstd') await loadZstd()
  const identity =
    transactionalId !== undefined || (idempotent && allReplicas)
      ? await initProducer(client, transactionalId)
      : undefined
  const transaction =
    transactionalId === undefined ? undefined : new Transaction(client, transactionalId, identity!)
  const topics = new Map<string, Lane[]>()
  /** Topics that were there, so that a broker which lacks one is behind, or the topic is being made again. */
  const seen = new Set<string>()

  /** Writes all that some lanes of one topic hold to their leader. A lane that fails waits for the rest. */
  async function drain(
    leader: number,
    lanes: readonly Lane[],
    progress: () => void,
  ): Promise<void> {
    const link = await client.node(leader, 'write')
    if (link.version('Produce') < 3)
      throw new RowtailError('BROKER_ERROR', 'writing needs Kafka 0.11 or later')
    const errors: unknown[] = []
    for (const waiting = [...lanes]; waiting.length > 0;) {
      const batches = new Map<Lane, Buffer>()
      const next = (lane: Lane): Promise<Buffer> =>
        lane.next(compression, transaction?.identity ?? identity)
      // Several batches are compressed at once, and each lane keeps its own.
      await Promise.all(waiting.slice(0, 16).map(next))
      let size = 0
      while (waiting.length > 0 && size < REQUEST_BYTES) {
        const lane = waiting.shift()!
        const batch = await next(lane)
        batches.set(lane, batch)
        size += batch.length + 8
      }
      const body = new WireWriter(size + 1024)
        .string(transactionalId ?? null)
        .int16(allReplicas ? -1 : 1)
        .int32(requestTimeout)
      body
        .int32(1)
        .string(lanes[0]!.topic)
        .list([...batches], ([{ partition }, batch]) =>
          body.int32(partition).int32(batch.length).raw(batch),
        )
      const response = await link.call<{ topics: { partitions: BatchAnswer[] }[] }>(
        'Produce',
        { acks: -1, topicData: [] },
        { body: body.finish() },
      )
      const answers = new Map(
        response.topics[0]!.partitions.map((answer) => [answer.partition, answer]),
      )
      for (const lane of batches.keys()) {
        try {
          const records = lane.settle(answers.get(lane.partition)!)
          if (records.length > 0) onWritten?.(records)
          if (!lane.idle) waiting.push(lane)
          progress()
        } catch (error) {
          errors.push(error)
        }
      }
    }
    throwGravest(errors)
  }

  function sendTopic(topic: string, lanes: readonly Lane[]): Promise<void> {
    let fresh = false
    async function find(): Promise<LedPartition[]> {
      fresh = true
      return findPartitions(client, [topic]).catch((error: unknown) => {
        throw isUnknownTopic(error) && seen.has(topic) ? passing(error.reason) : error
      })
    }
    async function send(layout: readonly LedPartition[], progress: () => void): Promise<void> {
      seen.add(topic)
      const missing = lanes.find(({ partition }) => !layout[partition])
      const reason = missing && `there is no ${nameOf(missing)}`
      if (reason) throw fresh ? new RowtailError('UNKNOWN_PARTITION', reason) : passing(reason)
      const led = groupBy(
        lanes.filter(({ idle }) => !idle),
        ({ partition }) => layout[partition]!.leader,
      )
      await settleAll([...led].map(([leader, some]) => drain(leader, some, progress)))
    }
    return client.retry(
      (progress) => client.using(`topic ${topic}`, find, (layout) => send(layout, progress)),
      deliveryTimeout,
    )
  }

  async function send(records: readonly PlacedRecord[]): Promise<void> {
    const busy: Lane[] = []
    for (const record of records) {
      if (!topics.has(record.topic)) topics.set(record.topic, [])
      const lane = (topics.get(record.topic)![record.partition] ??= new Lane(
        record,
        transaction !== undefined,
      ))
      if (lane.idle) busy.push(lane)
      lane.add(record)
    }
    await transaction?.include(busy)
    await settleAll([...groupBy(busy, ({ topic }) => topic)].map((pair) => sendTopic(...pair)))
  }

  // After a failure the sequence numbers are in doubt, so every later call but `abort` fails too.
  let last = Promise.resolve()
  return {
    send: (records) => (last = last.then(() => send(records))),
    commit: (consumed) =>
      (last = last.then(async () => {
        if (consumed && !transaction)
          throw new RowtailError('INVALID_OPTION', 'committing offsets needs a transactional id')
        if (consumed) await transaction!.includeOffsets(consumed.groupId, consumed.offsets)
        await transaction?.end(true)
      })),
    abort: () => last.catch(() => {}).then(() => transaction?.end(false)),
  }
}
