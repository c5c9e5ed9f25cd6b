import {
  encodeUtf8,
  type Header,
  invalidValue,
  type KafkaRecord,
  readUtf8,
  type RowtailError,
  type TimestampType,
} from '@rowtail/core'
import { fromBase64, isRow, showValue } from '@rowtail/core/internal'
import type { ClientMessage, KafkaJsMessage, KafkaJsPayload } from './client-messages.js'

type Fields = Readonly<Record<string, unknown>>

/** Lambda's spellings are the one sign that a record's strings are base64. */
const LAMBDA_TYPES = new Map<unknown, TimestampType>([
  ['CREATE_TIME', 'CreateTime'],
  ['LOG_APPEND_TIME', 'LogAppendTime'],
  ['NO_TIMESTAMP_TYPE', 'NoTimestampType'],
])

const SHAPES =
  "Pass kafkajs's { topic, partition, message }, a message from @platformatic/kafka, node-rdkafka or Confluent's client, or one record of a Lambda event."

/**
 * Another client's message as a record. Anything that it cannot read exactly is an error. A client
 * that does not say who set the timestamp gives `CreateTime`.
 */
export function toKafkaRecord(source: KafkaJsPayload | ClientMessage): KafkaRecord {
  const outer: unknown = source
  if (!isRow(outer)) throw refuse('a message', outer, SHAPES)
  if (outer.offset === undefined && isRow(outer.records))
    throw invalidValue('one record', 'a whole event', undefined, {
      hint: 'Loop over Object.values(event.records).flat().',
    })
  const message: Fields = isRow(outer.message) ? outer.message : outer
  const { topic, partition } = outer
  const offset = wholeNumber(message.offset, 'an offset')
  if (typeof topic !== 'string') throw refuse('a topic', topic, SHAPES)
  const lambda = LAMBDA_TYPES.has(message.timestampType)
  const stamp = message.timestamp
  const timestamp = stamp == null || stamp === '' ? -1 : Number(wholeNumber(stamp, 'a timestamp'))
  const batch = (message as Partial<KafkaJsMessage>).batchContext
  const epoch = Number(
    wholeNumber(message.leaderEpoch ?? batch?.partitionLeaderEpoch ?? -1, 'a leader epoch'),
  )
  return {
    topic,
    partition: Number(wholeNumber(partition, 'a partition')),
    offset,
    timestamp,
    timestampType: timestamp === -1 ? 'NoTimestampType' : timestampTypeOf(message),
    leaderEpoch: epoch < 0 ? null : epoch,
    key: bytesOf(message.key, 'the key', lambda),
    value: bytesOf(message.value, 'the value', lambda),
    headers: headersOf(message.headers),
  }
}

/** A kafkajs message as a record. kafkajs groups repeated headers, so their order is by key. */
export function fromKafkaJs({ topic, partition, message }: KafkaJsPayload): KafkaRecord
export function fromKafkaJs(payload: KafkaJsPayload): KafkaRecord {
  return toKafkaRecord(payload)
}

function refuse(expected: string, found: unknown, hint: string): RowtailError {
  return invalidValue(expected, showValue(found), undefined, { hint })
}

function wholeNumber(given: unknown, what: string): bigint {
  const exact =
    typeof given === 'bigint' ||
    Number.isSafeInteger(given) ||
    (typeof given === 'string' && /^-?\d+$/.test(given))
  if (exact) return BigInt(given as bigint)
  throw refuse(what, given, SHAPES)
}

function timestampTypeOf(message: Fields): TimestampType {
  const { timestampType: named } = message
  const { batchContext, attributes = 0 } = message as Partial<KafkaJsMessage>
  if (named === undefined) {
    const appended = batchContext ? batchContext.timestampType === 1 : (attributes & 8) !== 0
    return appended ? 'LogAppendTime' : 'CreateTime'
  }
  const known = LAMBDA_TYPES.get(named) ?? [...LAMBDA_TYPES.values()].find((type) => type === named)
  if (known) return known
  throw refuse('a timestamp type', named, SHAPES)
}

function bytesOf(given: unknown, what: string, base64 = false): Uint8Array | null {
  if (given == null || given instanceof Uint8Array) return given ?? null
  const bytes =
    typeof given !== 'string' ? undefined : base64 ? fromBase64(given) : encodeUtf8(given)
  if (bytes) return bytes
  throw refuse(
    `${base64 ? 'base64' : 'bytes'} for ${what}`,
    given,
    "Turn the client's own deserializers off.",
  )
}

/** Lambda lists the bytes of a header's value, which may be signed, as in Java. */
const isByteList = (given: unknown): given is number[] =>
  Array.isArray(given) &&
  given.every((byte: number) => Number.isInteger(byte) && byte >= -128 && byte < 256)

function headersOf(given: unknown): Header[] {
  const header = (name: unknown, value: unknown): Header => ({
    key:
      typeof name === 'string'
        ? name
        : readUtf8(bytesOf(name, "a header's key") ?? new Uint8Array()),
    value: isByteList(value) ? Uint8Array.from(value) : bytesOf(value, "a header's value"),
  })
  if (given == null) return []
  if (given instanceof Map) return Array.from(given, ([name, value]) => header(name, value))
  if (isRow(given))
    return Object.entries(given).flatMap(([name, values]) =>
      [values].flat().map((value) => header(name, value)),
    )
  if (!Array.isArray(given)) throw refuse('headers', given, SHAPES)
  return given.map((item: unknown) => {
    const entries = isRow(item) ? Object.entries(item) : []
    if (entries.length === 1) return header(...entries[0]!)
    if (isRow(item) && 'key' in item && 'value' in item) return header(item.key, item.value)
    throw refuse('a header', item, SHAPES)
  })
}
