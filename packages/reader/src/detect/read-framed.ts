import { avroConfluentFormat } from '@rowtail/avro-confluent'
import {
  type Format,
  type KafkaRecord,
  type NoticeCode,
  RowtailError,
  type SampleMessage,
} from '@rowtail/core'
import { holdsForMost, type SchemaLookup } from '@rowtail/core/internal'
import { commonest } from '@rowtail/csv/internal'
import type { RegistryCodec } from '@rowtail/registry'
import { detailsOf, likelyFraming } from '@rowtail/registry/internal'
import { plainFormatFor } from '@rowtail/table/internal'

type Part = 'key' | 'value'

/** How many messages are decoded to prove a framing. */
const MAX_PROOFS = 20

/** What a registry makes of a sample that looks framed. */
export interface FramedSample {
  /** The format that reads its schemas as plain rows. With no schema to go by, that is Avro's. */
  readonly format: Format
  /** The messages that their schemas explain to the last byte, each with its row. */
  readonly messages: readonly SampleMessage[]
  /** Whether those are most of the ones that were tried. */
  readonly isExplained: boolean
}

/** Whether most of the records name a schema, before that part or in a header. */
export function isFramed(records: readonly KafkaRecord[], part: Part): boolean {
  return holdsForMost(
    records,
    (record) => likelyFraming(record[part], { headers: record.headers, part }) !== undefined,
  )
}

export async function readFramed(
  records: readonly KafkaRecord[],
  part: Part,
  schemaSource: SchemaLookup | undefined,
  plugins: readonly Format[],
): Promise<FramedSample> {
  if (!schemaSource) return { format: avroConfluentFormat, messages: [], isExplained: false }
  const tried = records.slice(0, MAX_PROOFS)
  const types: string[] = []
  const rivalTypes: string[] = []
  for (const { topic, headers, [part]: bytes } of tried) {
    const framing = likelyFraming(bytes, { headers, part })
    const schema = framing && (await schemaSource(framing.id, `${topic}-${part}`, framing.form))
    if (!schema) continue
    types.push(schema.type)
    rivalTypes.push(detailsOf(schema).doubt?.rival?.type ?? schema.type)
  }
  const readAs = (type = ''): Promise<FramedSample> =>
    readWith(plainFormatFor(type, plugins) ?? avroConfluentFormat, tried, part, schemaSource)
  const [type] = commonest(types)
  const [rivalType] = commonest(rivalTypes)
  const sample = await readAs(type)
  if (sample.isExplained || type === rivalType) return sample
  // As an id of Apicurio's other kind, the same number is a schema of another type.
  const other = await readAs(rivalType)
  return other.isExplained ? other : sample
}

/** These notices show that a schema is older, or that something else is open. None shows that it is the wrong one. */
const HARMLESS_NOTICES: readonly NoticeCode[] = ['ENUM_SYMBOL', 'FRAMING', 'AMBIGUOUS_SCHEMA']

async function readWith(
  format: Format,
  tried: readonly KafkaRecord[],
  part: Part,
  schemaSource: SchemaLookup,
): Promise<FramedSample> {
  let isExact: boolean
  const codec = format.create({
    schemaSource,
    onNotice({ code }) {
      if (!HARMLESS_NOTICES.includes(code)) isExact = false
    },
  }) as RegistryCodec
  const messages: SampleMessage[] = []
  for (const { topic, headers, [part]: bytes } of tried) {
    const context = { topic, headers, part }
    await codec.prepare?.([bytes], context)
    try {
      isExact = true
      const [change] = codec.decode(bytes, context)
      if (change && isExact) messages.push({ topic, headers, bytes: bytes!, value: change.row })
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
    }
  }
  return { format, messages, isExplained: messages.length * 2 > tried.length }
}
