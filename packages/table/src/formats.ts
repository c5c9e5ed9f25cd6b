import { avroContainerFormat, avroFormat } from '@rowtail/avro'
import { avroConfluentFormat } from '@rowtail/avro-confluent'
import { awsDmsJsonFormat } from '@rowtail/aws-dms-json'
import { canalJsonFormat, canalJsonInlongFormat } from '@rowtail/canal-json'
import { connectJsonFormat } from '@rowtail/connect-json'
import { type Format, RowtailError } from '@rowtail/core'
import { didYouMean, isShielding, keysOf } from '@rowtail/core/internal'
import { csvFormat } from '@rowtail/csv'
import { debeziumAvroConfluentFormat } from '@rowtail/debezium-avro-confluent'
import { debeziumCloudEventsFormat, debeziumJsonFormat } from '@rowtail/debezium-json'
import { jsonFormat } from '@rowtail/json'
import { maxwellJsonFormat } from '@rowtail/maxwell-json'
import { oggJsonFormat } from '@rowtail/ogg-json'
import { msgpackFormat } from '@rowtail/msgpack'
import { protobufFormat } from '@rowtail/protobuf'
import { protobufConfluentFormat } from '@rowtail/protobuf-confluent'
import { jsonConfluentFormat } from '@rowtail/json-confluent'
import { consumerOffsetsFormat } from '@rowtail/consumer-offsets'
import { rawFormat } from '@rowtail/raw'
import { keyFormats } from './key-formats.js'

/** Every format that a table can name. Where two detect one sample equally well, the earlier one is chosen. */
export const formats: readonly Format[] = [
  jsonFormat,
  csvFormat,
  rawFormat,
  debeziumJsonFormat,
  canalJsonFormat,
  canalJsonInlongFormat,
  maxwellJsonFormat,
  oggJsonFormat,
  avroFormat,
  avroConfluentFormat,
  debeziumAvroConfluentFormat,
  connectJsonFormat,
  protobufFormat,
  protobufConfluentFormat,
  jsonConfluentFormat,
  msgpackFormat,
  debeziumCloudEventsFormat,
  avroContainerFormat,
  consumerOffsetsFormat,
  awsDmsJsonFormat,
]

export function findFormat(name: string, option: string, added: readonly Format[] = []): Format {
  const all = [...formats, ...added, ...(option === 'key.format' ? keyFormats : [])]
  const format = all.find((candidate) => candidate.name === name.toLowerCase())
  if (format) return format
  const names = all.map((candidate) => candidate.name)
  throw new RowtailError('INVALID_OPTION', `unknown format '${name}'`, {
    option,
    hint: didYouMean(name, names) ?? `The formats are: ${names.join(', ')}.`,
  })
}

/** Whether a format reads its schemas from a registry. An older plugin shows that by its options alone. */
export function usesRegistry({ schemaType, options }: Format): boolean {
  return schemaType !== undefined || ('url' in options && 'subject' in options)
}

/** The format that reads schemas of a type as plain rows. */
export function plainFormatFor(
  schemaType: string,
  added: readonly Format[] = [],
): Format | undefined {
  return [...formats, ...added].find(
    (format) => format.schemaType === schemaType && !format.changelog,
  )
}

/** Whether a format has the option with this key, such as `ignore-parse-errors`. */
export function hasOption({ options }: Format, key: string): boolean {
  return keysOf(options).includes(key)
}

/** Whether a format's codecs may be asked for exact numbers. A plugin's own code must never meet one. */
export function takesExactNumbers(format: Format): boolean {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only looked at, and not called
  return formats.includes(format) || isShielding(format.create)
}
