import {
  booleanOption,
  choiceOption,
  type OptionDeclaration,
  type OptionDeclarations,
  textOption,
} from '@rowtail/core'
import { stringify } from '@rowtail/json'

/** The options of Flink's `avro` format, and `schema`. */
export interface AvroOptions {
  /** The writer's schema, as text or as an object. Default: the one that Flink derives from the columns. */
  readonly schema?: string | object
  /** The path of an `.avsc` file, in place of `schema`. */
  readonly schemaFile?: string
  /** Default: `binary`. */
  readonly encoding?: 'binary' | 'json'
  /** Derive `timestamp-millis` for a TIMESTAMP, and not `local-timestamp-millis`. Default: true. */
  readonly timestampMappingLegacy?: boolean
  /** For Avro files. It is accepted, and has no effect on messages. */
  readonly codec?: string
}

export const schemaOption: OptionDeclaration<string | undefined> = {
  key: 'schema',
  default: undefined,
  takes: 'an Avro schema',
  parse: (given) =>
    typeof given === 'string' ? given : typeof given === 'object' ? stringify(given) : undefined,
}

export const avroOptions: OptionDeclarations<AvroOptions> = {
  schema: schemaOption,
  schemaFile: textOption('schema-file'),
  encoding: choiceOption('encoding', ['binary', 'json'], 'binary'),
  timestampMappingLegacy: booleanOption('timestamp_mapping.legacy', true),
  codec: textOption('codec', 'snappy'),
}
