// Detection asks each format about a sample of a topic, in this order:
//
// 1. A format that owns the topic.
// 2. Where the values have a registry's framing, the formats of their schemas' type.
// 3. The formats that are sure, and then those that merely fit.
// 4. Bytes, with a hint from a format that they may be.
//
// A plugin that is sure comes before a registry's framing too, since it may have a framing of its own.
import type {
  Detection,
  Format,
  KafkaRecord,
  Row,
  SampleMessage,
  SchemaSource,
} from '@rowtail/core'
import { formatFailure, holdsForMost, isRow, lazy, looksBinary } from '@rowtail/core/internal'
import type { Guess } from '@rowtail/files'
import { plainGuess } from '@rowtail/files/internal'
import { jsonFormat } from '@rowtail/json'
import { sampleJson, tryJson } from '@rowtail/json/internal'
import { rawFormat } from '@rowtail/raw'
import { formats } from '@rowtail/table'
import { usesRegistry } from '@rowtail/table/internal'
import { isBareNull } from '../decode/bare-null.js'
import { isFramed, readFramed } from './read-framed.js'

/** Enough to outvote a few broken messages. */
const SAMPLE_SIZE = 200

const LONG_HINT =
  "each value has 8 bytes, as a Java long has: --format raw --columns 'value BIGINT' reads one, and --registry reads Confluent's framing"
const BINARY_HINT =
  'no format explains these bytes; for Avro with no registry, try --format avro -O avro.schema=SCHEMA'

/** What a format has said of a sample. */
interface Answer extends Detection {
  readonly format: Format
}

/** Whether a record has a value that says something of its format. */
export function hasTellingValue(record: KafkaRecord): boolean {
  // An empty Protobuf message is a row, if a header names its schema.
  if (record.value?.length === 0) return isFramed([record], 'value')
  return record.value !== null && !isBareNull(record)
}

function spreadSample(records: readonly KafkaRecord[]): KafkaRecord[] {
  const step = Math.ceil(records.length / SAMPLE_SIZE)
  return records.filter((_, index) => index % step === 0)
}

function sampleMessage({ topic, headers, value: bytes }: KafkaRecord): SampleMessage {
  const json = lazy(() => sampleJson(bytes!))
  return {
    topic,
    headers,
    bytes: bytes!,
    get value() {
      return json()
    },
  }
}

function ask(format: Format, sample: readonly SampleMessage[]): Answer | undefined {
  let answer: ReturnType<NonNullable<Format['detect']>>
  try {
    answer = format.detect?.(sample)
  } catch (error) {
    throw formatFailure(format.name, error).with({
      hint: 'Its detect function must not throw; --format skips it.',
    })
  }
  if (!answer) return undefined
  return { match: 'sure', ...(answer !== true && answer), format }
}

/** The first answer of each kind. The formats after one that is sure are not asked. */
function askEach(
  candidates: readonly Format[],
  sample: readonly SampleMessage[],
): Partial<Record<NonNullable<Detection['match']>, Answer>> {
  const answers: ReturnType<typeof askEach> = {}
  for (const format of candidates) {
    const answer = ask(format, sample)
    if (answer) answers[answer.match ?? 'sure'] ??= answer
    if (answers.sure) break
  }
  return answers
}

function guessOf({ format, options = {}, label = format.name }: Answer): Guess {
  return { format: format.name, options, label }
}

function ownerOf(topic: string | undefined, all: readonly Format[]): Format | undefined {
  return topic === undefined ? undefined : all.find(({ ownTopic }) => ownTopic === topic)
}

/** The format of the records' values. It gives `undefined` if they have none to look at. */
export function detectValueFormat(
  records: readonly KafkaRecord[],
  schemas?: SchemaSource,
): Promise<Guess | undefined> {
  return detectValues(records, schemas, [])
}

/** The format of the keys, where they hold more than text or bytes. */
export function detectKeyFormat(
  records: readonly KafkaRecord[],
  schemas?: SchemaSource,
): Promise<Guess | undefined> {
  return detectKeys(records, schemas, [])
}

/** `detectValueFormat`, among the plugins' formats too. */
export async function detectValues(
  records: readonly KafkaRecord[],
  schemas: SchemaSource | undefined,
  plugins: readonly Format[],
): Promise<Guess | undefined> {
  const all = [...formats, ...plugins]
  const chosen = spreadSample(records.filter(hasTellingValue))
  const sample = chosen.map(sampleMessage)
  if (sample.length === 0) return undefined
  const owner = ownerOf(sample[0]!.topic, all)
  if (owner) return plainGuess(owner.name)

  const unframed = all.filter((format) => !usesRegistry(format))
  const mayBeLongs = sample.every(({ bytes }) => mayBeLong(bytes))
  if (isFramed(chosen, 'value')) {
    const { sure } = askEach(
      unframed.filter((format) => plugins.includes(format)),
      sample,
    )
    if (sure) return guessOf(sure)
    const { format, messages, isExplained } = await readFramed(chosen, 'value', schemas, plugins)
    const ofType = all.filter(({ schemaType }) => schemaType === format.schemaType)
    const closer = messages.length > 0 ? askEach(ofType, messages).sure : undefined
    if (closer) return guessOf(closer)
    // Where the registry cannot explain them, the format's own errors say why.
    if (isExplained || !mayBeLongs) return plainGuess(format.name)
  }
  const { sure, fits, possible } = askEach(unframed, sample)
  const best = sure ?? fits
  if (best) return guessOf(best)
  const isBinary = holdsForMost(sample, ({ bytes }) => looksBinary(bytes))
  const hint = mayBeLongs ? LONG_HINT : (possible?.hint ?? (isBinary ? BINARY_HINT : undefined))
  return { ...plainGuess(rawFormat.name), ...(hint !== undefined && { hint }) }
}

/** A Java long of any usual size starts with a zero byte, or with 0xff if it is negative. */
function mayBeLong(bytes: Uint8Array): boolean {
  return bytes.length === 8 && (bytes[0] === 0 || bytes[0] === 0xff)
}

/** `detectKeyFormat`, among the plugins' formats too. */
export async function detectKeys(
  records: readonly KafkaRecord[],
  schemas: SchemaSource | undefined,
  plugins: readonly Format[],
): Promise<Guess | undefined> {
  const chosen = spreadSample(records.filter(({ key }) => key?.length))
  const owner = ownerOf(chosen[0]?.topic, [...formats, ...plugins])
  if (owner) return plainGuess(owner.name)
  if (isFramed(chosen, 'key')) {
    const { format, isExplained } = await readFramed(chosen, 'key', schemas, plugins)
    return isExplained ? plainGuess(format.name) : undefined
  }
  const areRows = holdsForMost(chosen, ({ key }) => isRow(tryJson(key!)))
  return areRows ? plainGuess(jsonFormat.name) : undefined
}

/** For a record that a format of plain JSON rows has read: another format that is sure of its message. */
export function betterFormat(used: Format, record: KafkaRecord, row: Row): Format | undefined {
  if (used.syntax !== 'json' || used.changelog) return undefined
  const { topic, headers, value: bytes } = record
  const others = formats.filter((format) => format.syntax === 'json' && format !== used)
  return askEach(others, [{ topic, headers, bytes: bytes!, value: row }]).sure?.format
}
