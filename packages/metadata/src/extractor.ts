import {
  type KafkaRecord,
  parseType,
  RowtailError,
  type SqlType,
  type Value,
  type ValueOf,
} from '@rowtail/core'
import { compileCast, didYouMean, timeZone } from '@rowtail/core/internal'
import type { KafkaJsMessage, KafkaJsPayload } from './client-messages.js'
import { extractors, type MetadataKey, metadataTypes } from './keys.js'
import { toKafkaRecord } from './to-kafka-record.js'

/** What metadata can be read from. A bare kafkajs message has no `topic` or `partition`. */
export type MetadataSource = KafkaRecord | KafkaJsPayload | KafkaJsMessage

/** How a metadata column is declared. */
export interface MetadataOptions<Type extends string | SqlType> {
  /** Any type that the key's own can be cast to. Default: the key's own. */
  readonly type?: Type
  /** The zone in which an instant becomes a TIMESTAMP, a DATE or text. Default: UTC. */
  readonly timeZone?: string | undefined
}

/** Reads one metadata key, as the column `type METADATA FROM 'key'` does. */
export function metadataExtractor<
  Key extends MetadataKey,
  Type extends string | SqlType = (typeof metadataTypes)[Key],
>(
  key: Key,
  options: MetadataOptions<Type> = {},
): (source: MetadataSource) => Type extends string ? ValueOf<Type> : Value {
  if (!Object.hasOwn(extractors, key)) {
    const keys = Object.keys(extractors)
    throw new RowtailError('INVALID_OPTION', `Kafka has no metadata key '${key}'`, {
      hint: didYouMean(key, keys) ?? `It has: ${keys.join(', ')}.`,
    })
  }
  const own = parseType(metadataTypes[key])
  const { type = own } = options
  const cast = compileCast(
    own,
    typeof type === 'string' ? parseType(type) : type,
    timeZone(options.timeZone),
  )
  const extract = extractors[key]
  return (source) => cast(extract(toRecord(source, key))) as never
}

function toRecord(source: MetadataSource, key: MetadataKey): KafkaRecord {
  const { topic, partition, timestampType, offset } = source as Partial<KafkaRecord>
  if (
    timestampType === 'CreateTime' ||
    timestampType === 'LogAppendTime' ||
    timestampType === 'NoTimestampType'
  )
    return source as KafkaRecord
  if (typeof offset !== 'string' || (topic !== undefined && partition !== undefined))
    return toKafkaRecord(source as KafkaJsPayload)
  if (
    (key === 'topic' && topic === undefined) ||
    (key === 'partition' && partition === undefined)
  ) {
    throw new RowtailError('MISSING_FIELD', `a kafkajs message does not know its ${key}`, {
      hint: 'Pass { topic, partition, message }.',
    })
  }
  return toKafkaRecord({
    topic: topic ?? '',
    partition: partition ?? -1,
    message: source as KafkaJsMessage,
  })
}
