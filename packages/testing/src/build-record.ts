import { encodeUtf8, type Header, type KafkaRecord } from '@rowtail/core'
import { stringify } from '@rowtail/json'

/** Bytes as they are, text as UTF-8, and anything else as JSON. */
export type Content = Uint8Array | string | object | null

/** Any part of a record. The rest gets a default. */
export interface RecordParts extends Partial<
  Omit<KafkaRecord, 'key' | 'value' | 'headers' | 'offset'>
> {
  readonly key?: Content
  readonly value?: Content
  readonly offset?: bigint | number
  readonly headers?: readonly Header[] | Readonly<Record<string, Content>>
}

function toBytes(content: Content = null): Uint8Array | null {
  if (content === null || content instanceof Uint8Array) return content
  return encodeUtf8(typeof content === 'string' ? content : stringify(content))
}

/** A record. By default it is at offset 0 of partition 0 of `test`, stamped at the start of 2024. */
export function buildRecord({
  key,
  value,
  offset = 0,
  headers = [],
  ...rest
}: RecordParts = {}): KafkaRecord {
  return {
    topic: 'test',
    partition: 0,
    timestamp: Date.UTC(2024, 0),
    timestampType: 'CreateTime',
    leaderEpoch: 0,
    ...rest,
    offset: BigInt(offset),
    key: toBytes(key),
    value: toBytes(value),
    headers: Array.isArray(headers)
      ? (headers as Header[])
      : Object.entries(headers as Record<string, Content>).map(([name, content]) => ({
          key: name,
          value: toBytes(content),
        })),
  }
}

/** A record for each value, at consecutive offsets and a millisecond apart. */
export function buildRecords(values: readonly Content[], shared: RecordParts = {}): KafkaRecord[] {
  const { offset, timestamp } = buildRecord(shared)
  return values.map((value, index) =>
    buildRecord({ ...shared, value, offset: offset + BigInt(index), timestamp: timestamp + index }),
  )
}
