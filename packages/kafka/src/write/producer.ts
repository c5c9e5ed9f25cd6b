import { type PlacedRecord, RowtailError } from '@rowtail/core'
import { check } from '../connection/broker-error.js'
import type { Client } from '../connection/client.js'
import { findPartitions, type LedPartition, nameOf } from '../partitions.js'
import { encodeBatch } from '../wire/encode-batch.js'
import { WireWriter } from '../wire/wire-writer.js'
import { loadZstd } from '../wire/zstd.js'
import { intoBatches } from './into-batches.js'
import type { Producer, ProducerOptions } from './options.js'
import { initProducer, Transaction } from './transaction.js'

const DUPLICATE_SEQUENCE_NUMBER = 46

/** Each partition has one batch in flight, so that a retry cannot change the order. */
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
  const sequences = new Map<string, number>()
  const layouts = new Map<string, Promise<LedPartition[]>>()

  async function sendBatch(records: readonly PlacedRecord[]): Promise<void> {
    const { topic, partition } = records[0]!
    const name = nameOf(records[0]!)
    const sequence = sequences.get(name) ?? 0
    const batch = encodeBatch(
      records,
      compression,
      identity && { ...identity, sequence, transactional: transaction !== undefined },
    )
    const body = new WireWriter(batch.length + 1024)
      .string(transactionalId ?? null)
      .int16(allReplicas ? -1 : 1)
      .int32(requestTimeout)
    body.int32(1).string(topic).int32(1).int32(partition).int32(batch.length).raw(batch)
    let tries = 0
    await client.retry(async () => {
      if (tries++ > 0 || !sequences.has(name)) layouts.set(topic, findPartitions(client, [topic]))
      const leader = (await layouts.get(topic)!)[partition]?.leader
      if (leader === undefined) throw new RowtailError('UNKNOWN_PARTITION', `there is no ${name}`)
      const link = await client.node(leader, 'write')
      if (link.version('Produce') < 3)
        throw new RowtailError('BROKER_ERROR', 'writing needs Kafka 0.11 or later')
      const response = await link.call<{ topics: { partitions: { errorCode: number }[] }[] }>(
        'Produce',
        { acks: -1, topicData: [] },
        { body: body.finish() },
      )
      const { errorCode } = response.topics[0]!.partitions[0]!
      if (errorCode !== DUPLICATE_SEQUENCE_NUMBER) check(errorCode, `write to ${name}`)
    }, deliveryTimeout)
    sequences.set(name, (sequence + records.length) % 2 ** 31)
    onWritten?.(records)
  }

  async function send(records: readonly PlacedRecord[]): Promise<void> {
    const lanes = intoBatches(records)
    await transaction?.include(lanes.map((batches) => batches[0]![0]!))
    // Every queue comes to rest first, so that the count of what was written is final.
    const results = await Promise.allSettled(
      lanes.map(async (batches) => {
        for (const batch of batches) await sendBatch(batch)
      }),
    )
    for (const result of results) if (result.status === 'rejected') throw result.reason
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
