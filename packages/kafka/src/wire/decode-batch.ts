import type { Header, KafkaRecord } from '@rowtail/core'
import type { TopicPartition } from '../partitions.js'
import { crc32 } from './crc.js'
import { inflate } from './inflate.js'
import { BATCH } from './split-log.js'
import { wholeRecords } from './whole-records.js'
import { WireReader } from './wire-reader.js'

const LOG_APPEND_TIME = 8
const NO_HEADERS: readonly Header[] = Object.freeze([])

/**
 * The records of one log entry. Keys and values are views into it. It throws if the entry is
 * damaged. `checkCrc` is for the older formats: `splitLog` checks batches.
 */
export function decodeEntry(
  bytes: Uint8Array,
  place: TopicPartition,
  checkCrc: boolean,
): KafkaRecord[] {
  const magic = bytes[BATCH.magic]
  if (magic === 2) return decodeBatch(new WireReader(bytes), place)
  if (magic === 0 || magic === 1) return decodeMessage(new WireReader(bytes), place, checkCrc, true)
  throw new Error(`it has the unknown record format ${magic}`)
}

function decodeBatch(batch: WireReader, { topic, partition }: TopicPartition): KafkaRecord[] {
  const { view, bytes } = batch
  const firstOffset = view.getBigInt64(0)
  const epoch = view.getInt32(BATCH.leaderEpoch)
  const attributes = view.getInt16(BATCH.attributes)
  const appended = (attributes & LOG_APPEND_TIME) !== 0
  const baseTime = Number(view.getBigInt64(appended ? BATCH.maxTimestamp : BATCH.firstTimestamp))
  const timestampType = appended ? 'LogAppendTime' : 'CreateTime'
  const leaderEpoch = epoch < 0 ? null : epoch
  const count = view.getInt32(BATCH.count)
  if (count <= 0) return []

  const parts = wholeRecords(inflate(attributes, bytes.subarray(BATCH.records)))
  let [reader, part] = [new WireReader(parts[0] ?? new Uint8Array()), 1]
  const records: KafkaRecord[] = []
  let headers = NO_HEADERS
  while (records.length < count) {
    if (reader.at === reader.bytes.length && part < parts.length)
      reader = new WireReader(parts[part++]!)
    const end = reader.varint() + reader.at
    reader.at++ // attributes
    const timeDelta = reader.varint()
    const offset = firstOffset + BigInt(reader.varint())
    const key = reader.take(reader.varint())
    const value = reader.take(reader.varint())
    headers = readHeaders(reader, headers)
    if (reader.at !== end) throw new Error('a record is not as long as it says')
    const timestamp = appended ? baseTime : baseTime + timeDelta
    records.push({
      topic,
      partition,
      offset,
      timestamp,
      timestampType,
      leaderEpoch,
      key,
      value,
      headers,
    })
  }
  return records
}

/** Neighbouring records mostly have the same header keys, so those of the last one are tried first. */
function readHeaders(reader: WireReader, previous: readonly Header[]): readonly Header[] {
  const count = reader.varint()
  if (count <= 0) return NO_HEADERS
  const headers: Header[] = []
  while (headers.length < count) {
    const length = reader.varint()
    const guess = previous[headers.length]?.key
    const key =
      guess !== undefined && acceptAscii(reader, guess, length) ? guess : reader.text(length)
    headers.push({ key, value: reader.take(reader.varint()) })
  }
  return headers
}

function acceptAscii(reader: WireReader, text: string, length: number): boolean {
  if (text.length !== length) return false
  for (let i = 0; i < length; i++) {
    const byte = reader.bytes[reader.at + i]!
    if (byte !== text.charCodeAt(i) || byte > 127) return false
  }
  reader.at += length
  return true
}

/** The formats of Kafka 0.10 and before, where a compressed message wraps further messages. */
function decodeMessage(
  reader: WireReader,
  place: TopicPartition,
  checkCrc: boolean,
  outer: boolean,
): KafkaRecord[] {
  const offset = reader.int64()
  const end = reader.int32() + reader.at
  const crc = reader.int32()
  if (checkCrc && crc32(reader.view, reader.at, end) !== crc)
    throw new Error('its CRC does not match')
  const magic = reader.int8()
  const attributes = reader.int8()
  const timestamp = magic === 0 ? -1 : Number(reader.int64())
  const appended = magic > 0 && (attributes & LOG_APPEND_TIME) !== 0
  const timestampType = magic === 0 ? 'NoTimestampType' : appended ? 'LogAppendTime' : 'CreateTime'
  const key = reader.take(reader.int32())
  const value = reader.take(reader.int32())
  if ((attributes & 7) === 0) {
    const { topic, partition } = place
    return [
      {
        topic,
        partition,
        offset,
        timestamp,
        timestampType,
        leaderEpoch: null,
        key,
        value,
        headers: NO_HEADERS,
      },
    ]
  }
  if (!outer || !value) throw new Error('a compressed message is empty, or stands inside another')

  const inner = new WireReader(Buffer.concat(inflate(attributes, value)))
  const records: KafkaRecord[] = []
  while (inner.at < inner.bytes.length)
    records.push(...decodeMessage(inner, place, checkCrc, false))
  // From format 1 on, inner offsets are relative, and the wrapper has that of the last.
  const shift = magic === 0 ? 0n : offset - (records.at(-1)?.offset ?? 0n)
  return records.map((record) => ({
    ...record,
    offset: record.offset + shift,
    ...(appended && { timestamp, timestampType }),
  }))
}
