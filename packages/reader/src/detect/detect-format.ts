import type { KafkaRecord, SchemaSource } from '@rowtail/core'
import { isRow } from '@rowtail/core/internal'
import { commonest, detectDelimiter } from '@rowtail/csv/internal'
import type { Guess } from '@rowtail/files'
import { csvGuess, plainGuess } from '@rowtail/files/internal'
import { envelopeFormat, tryJson } from '@rowtail/json/internal'
import { framedId } from '@rowtail/registry/internal'

/** Enough to outvote a few broken messages. */
const SAMPLE = 200

function sampleOf(records: readonly KafkaRecord[], part: 'key' | 'value'): Uint8Array[] {
  const messages = records.flatMap((record) => (record[part]?.length ? [record[part]] : []))
  const step = Math.ceil(messages.length / SAMPLE)
  return messages.filter((_, index) => index % step === 0)
}

/** The format of the records' values. It gives `undefined` if they have none to look at. */
export async function detectValueFormat(
  records: readonly KafkaRecord[],
  schemas?: SchemaSource,
): Promise<Guess | undefined> {
  const messages = sampleOf(records, 'value')
  if (messages.length === 0) return undefined
  const ids = messages.flatMap((bytes) => framedId(bytes) ?? [])
  if (ids.length > messages.length / 2) {
    const { schema = '' } = (await schemas?.(commonest(ids)[0]!)) ?? {}
    const envelope = ['before', 'after', 'op'].every((name) =>
      new RegExp(`"name"\\s*:\\s*"${name}"`).test(schema),
    )
    return plainGuess(envelope ? 'debezium-avro-confluent' : 'avro-confluent')
  }

  const values = messages
    .map(tryJson)
    .filter((value) => typeof value === 'object' && value !== null)
  if (values.length < messages.length / 3) {
    const shape = detectDelimiter(messages)
    return shape ? csvGuess(shape.delimiter) : plainGuess('raw')
  }
  const [format, count] = commonest(values.flatMap((value) => envelopeFormat(value) ?? []))
  // Heartbeats and transaction markers have no envelope, and say nothing against one.
  const others = values.filter(
    (value) =>
      !envelopeFormat(value) &&
      !(isRow(value) && ('ts_ms' in value || 'payload' in value || 'status' in value)),
  )
  if (format === undefined || count < others.length) return plainGuess('json')
  const wrapped = values.filter((value) => isRow(value) && 'payload' in value).length
  if (format !== 'debezium-json' || wrapped === 0) return plainGuess(format)
  const options = wrapped === values.length ? { 'debezium-json.schema-include': 'true' } : undefined
  return { format, options: options ?? {}, label: 'debezium-json with its schema' }
}

/** The format of the keys, where they hold more than text or bytes. */
export async function detectKeyFormat(
  records: readonly KafkaRecord[],
  schemas?: SchemaSource,
): Promise<Guess | undefined> {
  const keys = sampleOf(records, 'key')
  const ids = keys.flatMap((bytes) => framedId(bytes) ?? [])
  if (ids.length > keys.length / 2)
    return (await schemas?.(commonest(ids)[0]!))?.type === 'AVRO'
      ? plainGuess('avro-confluent')
      : undefined
  return keys.filter((bytes) => isRow(tryJson(bytes))).length > keys.length / 2
    ? plainGuess('json')
    : undefined
}
