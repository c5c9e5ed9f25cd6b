// The shapes in which other Kafka clients hand over a record.

type KafkaJsHeader = Uint8Array | string | null | undefined

/** A message as kafkajs delivers it. */
export interface KafkaJsMessage {
  readonly key?: Uint8Array | null
  readonly value?: Uint8Array | null
  readonly offset: string
  readonly timestamp?: string
  readonly attributes?: number
  readonly headers?: Readonly<Record<string, KafkaJsHeader | readonly KafkaJsHeader[]>>
  readonly batchContext?: {
    readonly partitionLeaderEpoch?: number
    readonly timestampType?: number
  }
}

/** The argument of kafkajs's `eachMessage`. A message does not know its topic or partition. */
export interface KafkaJsPayload {
  readonly topic: string
  readonly partition: number
  readonly message: KafkaJsMessage
}

/** A message from `@platformatic/kafka`, node-rdkafka or Confluent's client, or a record of a Lambda event. */
export interface ClientMessage {
  readonly topic: string
  readonly partition: number
  readonly offset: number | bigint | string
  readonly timestamp?: number | bigint | string | undefined
  readonly timestampType?: string | undefined
  readonly leaderEpoch?: number | null | undefined
  readonly key?: Uint8Array | string | null | undefined
  readonly value?: Uint8Array | string | null | undefined
  /** A `Map`, an object, or a list of objects. */
  readonly headers?: object | undefined
}
