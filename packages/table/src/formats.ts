import { avroFormat } from '@rowtail/avro'
import { avroConfluentFormat } from '@rowtail/avro-confluent'
import { canalJsonFormat, canalJsonInlongFormat } from '@rowtail/canal-json'
import { connectJsonFormat } from '@rowtail/connect-json'
import { type Format, RowtailError } from '@rowtail/core'
import { didYouMean } from '@rowtail/core/internal'
import { csvFormat } from '@rowtail/csv'
import { debeziumAvroConfluentFormat } from '@rowtail/debezium-avro-confluent'
import { debeziumJsonFormat } from '@rowtail/debezium-json'
import { jsonFormat } from '@rowtail/json'
import { maxwellJsonFormat } from '@rowtail/maxwell-json'
import { oggJsonFormat } from '@rowtail/ogg-json'
import { rawFormat } from '@rowtail/raw'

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
]

export function findFormat(name: string, option: string, added: readonly Format[] = []): Format {
  const all = [...formats, ...added]
  const format = all.find((candidate) => candidate.name === name.toLowerCase())
  if (format) return format
  const names = all.map((candidate) => candidate.name)
  throw new RowtailError('INVALID_OPTION', `unknown format '${name}'`, {
    option,
    hint: didYouMean(name, names) ?? `The formats are: ${names.join(', ')}.`,
  })
}
