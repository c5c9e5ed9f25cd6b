import type { FlinkSpelling, SchemaSource } from '@rowtail/core'
import { openRegistry, resolveRegistryOptions } from '@rowtail/registry/internal'
import { type AvroConfluentOptions, avroConfluentOptions } from './options.js'

/** The schemas of a registry, for several codecs to share. Each id is fetched once. */
export function registrySchemas(
  given: AvroConfluentOptions & FlinkSpelling<'avro-confluent'>,
): SchemaSource {
  const options = resolveRegistryOptions<AvroConfluentOptions>(
    'avro-confluent',
    avroConfluentOptions,
    given as object,
  )
  return openRegistry('avro-confluent.', options).schemas
}
