import { avroConfluentFormat } from '@rowtail/avro-confluent'
import { type Format, type KafkaRecord, RowtailError, type SampleMessage } from '@rowtail/core'
import { holdsForMost, type SchemaLookup } from '@rowtail/core/internal'
import { commonest } from '@rowtail/csv/internal'
import type { RegistryCodec } from '@rowtail/registry'
import { framedId } from '@rowtail/registry/internal'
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
    (record) => framedId(record[part], { headers: record.headers, part }) !== undefined,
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
  for (const { topic, headers, [part]: bytes } of tried) {
    const id = framedId(bytes, { headers, part })
    const schema = id === undefined ? undefined : await schemaSource(id, `${topic}-${part}`)
    if (schema) types.push(schema.type)
  }
  const [type = ''] = commonest(types)
  const format = plainFormatFor(type, plugins) ?? avroConfluentFormat

  let isExact: boolean
  const codec = format.create({
    schemaSource,
    onNotice({ code }) {
      // An unknown symbol shows that the schema is older, and not that it is the wrong one.
      if (code !== 'ENUM_SYMBOL') isExact = false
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
