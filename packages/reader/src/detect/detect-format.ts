import { avroConfluent } from '@rowtail/avro-confluent'
import {
  type KafkaRecord,
  type Row,
  RowtailError,
  type SchemaSource,
  type Value,
} from '@rowtail/core'
import { isRow } from '@rowtail/core/internal'
import { commonest, detectDelimiter } from '@rowtail/csv/internal'
import type { Guess } from '@rowtail/files'
import { csvGuess, plainGuess } from '@rowtail/files/internal'
import { envelopeFormat, isConnectWrapper, tryJson } from '@rowtail/json/internal'
import { framedId } from '@rowtail/registry/internal'
import { isBareNull } from '../bare-null.js'

/** Enough to outvote a few broken messages. */
const SAMPLE = 200
/** How many messages are decoded to prove a framing. */
const PROOFS = 20

function sampleOf(records: readonly KafkaRecord[], part: 'key' | 'value'): KafkaRecord[] {
  const filled = records.filter(
    (record) => record[part]?.length && !(part === 'value' && isBareNull(record)),
  )
  const step = Math.ceil(filled.length / SAMPLE)
  return filled.filter((_, index) => index % step === 0)
}

/** The format of the records' values. It gives `undefined` if they have none to look at. */
export async function detectValueFormat(
  records: readonly KafkaRecord[],
  schemas?: SchemaSource,
): Promise<Guess | undefined> {
  const sample = sampleOf(records, 'value')
  const messages = sample.map(({ value }) => value!)
  if (messages.length === 0) return undefined
  const long = messages.every((bytes) => bytes.length === 8 && (bytes[0] === 0 || bytes[0] === 255))
  if (isFramed(sample, 'value')) {
    const rows = schemas ? await explainedRows(sample, 'value', schemas) : []
    const envelopes = rows.filter((row) => envelopeFormat(row) === 'debezium-json')
    if (envelopes.length * 2 > rows.length) return plainGuess('debezium-avro-confluent')
    // Where the registry cannot explain them, the format's own errors say why.
    if (!long || rows.length * 2 > Math.min(sample.length, PROOFS))
      return plainGuess('avro-confluent')
  }
  if (long) return { ...plainGuess('raw'), hint: LONG }
  const values = messages
    .map(tryJson)
    .filter((value) => typeof value === 'object' && value !== null)
  if (values.length >= messages.length / 3) return jsonGuess(values)
  const shape = detectDelimiter(messages, false)
  return shape ? csvGuess(shape.delimiter) : plainGuess('raw')
}

const LONG =
  "each value has 8 bytes, as a Java long has: --format raw --columns 'value BIGINT' reads one, and --registry reads Confluent's framing"

function jsonGuess(values: readonly Value[]): Guess {
  const [format, count] = commonest(values.flatMap((value) => envelopeFormat(value) ?? []))
  const wrapped = values.filter(isConnectWrapper)
  // Heartbeats and transaction markers have no envelope, and say nothing against one.
  const others = values
    .filter((value) => !envelopeFormat(value))
    .map((value) => (isConnectWrapper(value) ? value.payload : value))
    .filter(
      (value) =>
        value !== null &&
        !(
          isRow(value) &&
          ('ts_ms' in value || 'status' in value) &&
          Object.keys(value).every((name) => MARKER.test(name))
        ),
    )
  if (format === undefined || count < others.length)
    return plainGuess(wrapped.length > 0 && values.every(isRow) ? 'connect-json' : 'json')
  const around = values.filter((value) => isRow(value) && 'payload' in value).length
  if (format !== 'debezium-json' || around === 0) return plainGuess(format)
  const options = around === values.length ? { 'debezium-json.schema-include': 'true' } : undefined
  return { format, options: options ?? {}, label: 'debezium-json with its schema' }
}

const MARKER = /^(?:ts_[mun]s|status|id|event_count|data_collections)$/

function isFramed(sample: readonly KafkaRecord[], part: 'key' | 'value'): boolean {
  return sample.filter((record) => framedId(record[part]) !== undefined).length * 2 > sample.length
}

/** The rows of the messages that their schemas explain to the last byte. */
async function explainedRows(
  sample: readonly KafkaRecord[],
  part: 'key' | 'value',
  schemaSource: SchemaSource,
): Promise<Row[]> {
  let exact: boolean
  const codec = avroConfluent({ schemaSource, onNotice: () => (exact = false) })
  const rows: Row[] = []
  for (const record of sample.slice(0, PROOFS)) {
    const context = { topic: record.topic, headers: record.headers, part }
    await codec.prepare([record[part]], context)
    try {
      exact = true
      const [change] = codec.decode(record[part], context)
      if (change && exact) rows.push(change.row)
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
    }
  }
  return rows
}

/** The format of the keys, where they hold more than text or bytes. */
export async function detectKeyFormat(
  records: readonly KafkaRecord[],
  schemas?: SchemaSource,
): Promise<Guess | undefined> {
  const keys = sampleOf(records, 'key')
  if (isFramed(keys, 'key')) {
    const rows = schemas ? await explainedRows(keys, 'key', schemas) : []
    return rows.length * 2 > Math.min(keys.length, PROOFS)
      ? plainGuess('avro-confluent')
      : undefined
  }
  return keys.filter(({ key }) => isRow(tryJson(key!))).length > keys.length / 2
    ? plainGuess('json')
    : undefined
}
