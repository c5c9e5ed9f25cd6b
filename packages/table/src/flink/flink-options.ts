// What Apache Flink 2.2 and its Kafka connector take, of all that Rowtail does. `npm run conformance` holds it to Flink.

const ANY_JSON =
  'ignore-parse-errors timestamp-format.standard map-null-key.mode map-null-key.literal encode.decimal-as-plain-number encode.ignore-null-fields'
const REGISTRY =
  'url schema-registry.url subject schema-registry.subject schema schema-registry.schema basic-auth.credentials-source basic-auth.user-info ' +
  'bearer-auth.credentials-source bearer-auth.token ssl.keystore.location ssl.keystore.password ssl.truststore.location ssl.truststore.password properties'

/** One of Flink's formats. */
interface FlinkFormat {
  readonly options: readonly string[]
  /** An option that it cannot do without, in each of its spellings. */
  readonly needs?: readonly string[]
  /** Whether it maps types to Avro's, which hold times less finely than SQL's. */
  readonly hasAvroTypes?: boolean
}

const withOptions = (keys: string): FlinkFormat => ({ options: keys.split(' ') })
const AVRO_IN_REGISTRY: FlinkFormat = {
  ...withOptions(REGISTRY),
  needs: ['url', 'schema-registry.url'],
  hasAvroTypes: true,
}

/** Flink's formats, by the names that Flink gives them. */
export const FLINK_FORMATS: ReadonlyMap<string, FlinkFormat> = new Map(
  Object.entries({
    json: withOptions(`${ANY_JSON} fail-on-missing-field decode.json-parser.enabled`),
    csv: withOptions(
      'field-delimiter quote-character disable-quote-character array-element-delimiter escape-character null-literal allow-comments ignore-parse-errors write-bigdecimal-in-scientific-notation',
    ),
    raw: withOptions('charset endianness'),
    avro: { ...withOptions('encoding timestamp_mapping.legacy codec'), hasAvroTypes: true },
    protobuf: {
      ...withOptions(
        'message-class-name ignore-parse-errors read-default-values write-null-string-literal',
      ),
      needs: ['message-class-name'],
    },
    'debezium-json': withOptions(`${ANY_JSON} schema-include`),
    'canal-json': withOptions(`${ANY_JSON} database.include table.include`),
    'maxwell-json': withOptions(ANY_JSON),
    'ogg-json': withOptions(ANY_JSON),
    'avro-confluent': AVRO_IN_REGISTRY,
    'debezium-avro-confluent': AVRO_IN_REGISTRY,
  }),
)

/** The connector's options that only other editions have. */
export const NOT_IN_FLINK: RegExp = /^(?:metrics\.audit\.|dirty\.|sink\.schema-change\.)/
