import type { OutgoingRecord } from '@rowtail/core'
import { crc32c, viewOf } from './crc.js'
import { type Compression, COMPRESSIONS, deflate } from './deflate.js'
import { BATCH, TRANSACTIONAL } from './split-log.js'
import { varintSize, WireWriter } from './wire-writer.js'

/** What lets a broker tell a repeated batch, and place one in a transaction. */
export interface Sender {
  readonly producerId: string
  readonly producerEpoch: number
  readonly sequence: number
  readonly transactional: boolean
}

const NO_HEADERS: never[] = []

const sizeOf = (bytes: Uint8Array | null): number =>
  bytes ? varintSize(bytes.length) + bytes.length : 1

/** One record batch. */
export async function encodeBatch(
  records: readonly OutgoingRecord[],
  compression: Compression,
  sender?: Sender,
): Promise<Buffer> {
  const now = Date.now()
  const firstTime = records[0]!.timestamp ?? now
  let maxTime = firstTime
  const body = new WireWriter(
    records.reduce(
      (size, { key, value }) => size + 24 + (key?.length ?? 0) + (value?.length ?? 0),
      64,
    ),
  )
  records.forEach(({ key = null, value, headers = NO_HEADERS, timestamp = now }, index) => {
    maxTime = Math.max(maxTime, timestamp)
    const parts =
      headers.length > 0
        ? headers.flatMap((header) => [Buffer.from(header.key), header.value])
        : NO_HEADERS
    const fixed =
      1 + varintSize(timestamp - firstTime) + varintSize(index) + varintSize(headers.length)
    body.varint(
      parts.reduce((size, part) => size + sizeOf(part), fixed + sizeOf(key) + sizeOf(value)),
    )
    body
      .varint(0)
      .varint(timestamp - firstTime)
      .varint(index)
      .varbytes(key)
      .varbytes(value)
      .varint(headers.length)
    for (const part of parts) body.varbytes(part)
  })

  const payload = await deflate(compression, body.finish())
  const batch = Buffer.alloc(BATCH.records + payload.length)
  batch.set(payload, BATCH.records)
  const view = viewOf(batch)
  view.setInt32(BATCH.length, batch.length - 12)
  view.setInt32(BATCH.leaderEpoch, -1)
  view.setInt8(BATCH.magic, 2)
  view.setInt16(
    BATCH.attributes,
    COMPRESSIONS.indexOf(compression) | (sender?.transactional ? TRANSACTIONAL : 0),
  )
  view.setInt32(BATCH.lastOffsetDelta, records.length - 1)
  view.setBigInt64(BATCH.firstTimestamp, BigInt(firstTime))
  view.setBigInt64(BATCH.maxTimestamp, BigInt(maxTime))
  view.setBigInt64(BATCH.producerId, BigInt(sender?.producerId ?? -1))
  view.setInt16(BATCH.producerEpoch, sender?.producerEpoch ?? -1)
  view.setInt32(BATCH.firstSequence, sender?.sequence ?? -1)
  view.setInt32(BATCH.count, records.length)
  view.setInt32(BATCH.crc, crc32c(view, BATCH.attributes, batch.length))
  return batch
}
