import { avroConfluentFormat } from '@rowtail/avro-confluent'
import { isContainer } from '@rowtail/avro/internal'
import {
  type Codec,
  type KafkaRecord,
  type Row,
  RowtailError,
  type SchemaSource,
  type Value,
} from '@rowtail/core'
import { isGlue, isRow, lazy, type SchemaLookup } from '@rowtail/core/internal'
import { commonest, detectDelimiter } from '@rowtail/csv/internal'
import { isCloudEvent } from '@rowtail/debezium-json/internal'
import type { Guess } from '@rowtail/files'
import { csvGuess, plainGuess } from '@rowtail/files/internal'
import { envelopeFormat, isConnectWrapper, quoteNonFinite, tryJson } from '@rowtail/json/internal'
import { msgpack } from '@rowtail/msgpack'
import { protobuf } from '@rowtail/protobuf'
import type { RegistryCodec } from '@rowtail/registry'
import { framedId } from '@rowtail/registry/internal'
import { formats } from '@rowtail/table'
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
  if (sample[0]!.topic === OFFSETS_TOPIC) return plainGuess('consumer-offsets')
  const most = (test: (bytes: Uint8Array) => boolean): boolean =>
    messages.filter(test).length * 2 > messages.length
  const long = messages.every((bytes) => bytes.length === 8 && (bytes[0] === 0 || bytes[0] === 255))
  if (isFramed(sample, 'value')) {
    const { format, rows } = await explainFramed(sample, 'value', schemas)
    const envelopes = rows.filter((row) => envelopeFormat(row) === 'debezium-json')
    if (format === 'avro-confluent' && envelopes.length * 2 > rows.length)
      return plainGuess('debezium-avro-confluent')
    // Where the registry cannot explain them, the format's own errors say why.
    if (!long || rows.length * 2 > Math.min(sample.length, PROOFS)) return plainGuess(format)
  }
  if (long) return { ...plainGuess('raw'), hint: LONG }
  if (most(isContainer)) return plainGuess('avro-container')
  if (most(isMsgpackMap)) return plainGuess('msgpack')
  const values = messages
    .map(
      (bytes) =>
        tryJson(bytes) ?? (bytes[0] === 123 ? tryJson(quoteNonFinite(bytes) ?? bytes) : undefined),
    )
    .filter((value) => typeof value === 'object' && value !== null)
  if (values.length >= messages.length / 3) return jsonGuess(values)
  const [, hint] = BYTE_HINTS.find(([test]) => most(test)) ?? []
  if (hint) return { ...plainGuess('raw'), hint }
  const shape = detectDelimiter(messages, false)
  return shape ? csvGuess(shape.delimiter) : plainGuess('raw')
}

const LONG =
  "each value has 8 bytes, as a Java long has: --format raw --columns 'value BIGINT' reads one, and --registry reads Confluent's framing"

const OFFSETS_TOPIC = '__consumer_offsets'

const isBinary = (bytes: Uint8Array): boolean =>
  bytes.some((byte) => byte < 9 || (byte > 13 && byte < 27))

/** What unexplained bytes may be, and the flag to try. */
const BYTE_HINTS: readonly (readonly [test: (bytes: Uint8Array) => boolean, hint: string])[] = [
  [
    (bytes) => bytes[0] === 0xc3 && bytes[1] === 1,
    "the values start as Avro's single-object encoding does: try --format avro -O avro.schema=SCHEMA",
  ],
  [
    isGlue,
    "the values start as AWS Glue's framing does: try --format avro -O avro.schema=SCHEMA, or --proto FILE",
  ],
  [
    (bytes) => isBinary(bytes) && reads(protobufs(), bytes),
    'the values may be Protobuf: --format protobuf shows their fields, and --proto FILE names them',
  ],
  [
    isBinary,
    'no format explains these bytes; for Avro with no registry, try --format avro -O avro.schema=SCHEMA',
  ],
]

const [msgpacks, protobufs] = [lazy(() => msgpack()), lazy(() => protobuf())]

function reads({ decode }: Codec, bytes: Uint8Array): boolean {
  try {
    return decode(bytes).length > 0
  } catch (error) {
    if (error instanceof RowtailError) return false
    throw error
  }
}

/** A map that starts with a text as its key, and explains every byte. */
function isMsgpackMap(bytes: Uint8Array): boolean {
  const key = bytes[bytes[0] === 0xde ? 3 : bytes[0]! > 0x80 && bytes[0]! < 0x90 ? 1 : -1] ?? 0
  return ((key > 0xa0 && key < 0xc0) || key === 0xd9) && reads(msgpacks(), bytes)
}

function jsonGuess(values: readonly Value[]): Guess {
  if (values.filter(isCloudEvent).length * 2 > values.length)
    return plainGuess('debezium-cloudevents')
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
  return (
    sample.filter(
      (record) => framedId(record[part], { headers: record.headers, part }) !== undefined,
    ).length *
      2 >
    sample.length
  )
}

/** The format of the framed messages' schemas, and the rows of those that it explains to the last byte. */
async function explainFramed(
  sample: readonly KafkaRecord[],
  part: 'key' | 'value',
  schemaSource: SchemaLookup | undefined,
): Promise<{ format: string; rows: Row[] }> {
  const rows: Row[] = []
  if (!schemaSource) return { format: 'avro-confluent', rows }
  const types: string[] = []
  for (const { topic, headers, [part]: bytes } of sample.slice(0, PROOFS)) {
    const id = framedId(bytes, { headers, part })
    const schema = id === undefined ? undefined : await schemaSource(id, `${topic}-${part}`)
    if (schema) types.push(schema.type)
  }
  const [type = 'AVRO'] = commonest(types)
  const chosen =
    formats.find(({ name }) => name === `${type.toLowerCase()}-confluent`) ?? avroConfluentFormat
  let exact: boolean
  const codec = chosen.create({
    schemaSource,
    onNotice: ({ code }) => (exact &&= code === 'ENUM_SYMBOL'),
  }) as RegistryCodec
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
  return { format: chosen.name, rows }
}

/** The format of the keys, where they hold more than text or bytes. */
export async function detectKeyFormat(
  records: readonly KafkaRecord[],
  schemas?: SchemaSource,
): Promise<Guess | undefined> {
  const keys = sampleOf(records, 'key')
  if (keys[0]?.topic === OFFSETS_TOPIC) return plainGuess('consumer-offsets')
  if (isFramed(keys, 'key')) {
    const { format, rows } = await explainFramed(keys, 'key', schemas)
    return rows.length * 2 > Math.min(keys.length, PROOFS) ? plainGuess(format) : undefined
  }
  return keys.filter(({ key }) => isRow(tryJson(key!))).length > keys.length / 2
    ? plainGuess('json')
    : undefined
}
