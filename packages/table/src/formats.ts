import { avroContainerFormat, avroFormat } from '@rowtail/avro'
import { avroConfluentFormat } from '@rowtail/avro-confluent'
import { canalJsonFormat, canalJsonInlongFormat } from '@rowtail/canal-json'
import { connectJsonFormat } from '@rowtail/connect-json'
import { type Format, RowtailError } from '@rowtail/core'
import { didYouMean } from '@rowtail/core/internal'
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

/** Every format that a table can name. A new format is registered here and nowhere else. */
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
