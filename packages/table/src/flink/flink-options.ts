// What Apache Flink 2.2 and its Kafka connector take, of all that Rowtail does. `npm run conformance` holds it to Flink.

const ANY_JSON =
  'ignore-parse-errors timestamp-format.standard map-null-key.mode map-null-key.literal encode.decimal-as-plain-number encode.ignore-null-fields'
const REGISTRY =
  'url schema-registry.url subject schema-registry.subject schema schema-registry.schema basic-auth.credentials-source basic-auth.user-info ' +
  'bearer-auth.credentials-source bearer-auth.token ssl.keystore.location ssl.keystore.password ssl.truststore.location ssl.truststore.password properties'

/** Each format's options. */
export const FLINK_FORMATS: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    json: `${ANY_JSON} fail-on-missing-field decode.json-parser.enabled`,
    csv: 'field-delimiter quote-character disable-quote-character array-element-delimiter escape-character null-literal allow-comments ignore-parse-errors write-bigdecimal-in-scientific-notation',
    raw: 'charset endianness',
    avro: 'encoding timestamp_mapping.legacy codec',
    protobuf:
      'message-class-name ignore-parse-errors read-default-values write-null-string-literal',
    'debezium-json': `${ANY_JSON} schema-include`,
    'canal-json': `${ANY_JSON} database.include table.include`,
    'maxwell-json': ANY_JSON,
    'ogg-json': ANY_JSON,
    'avro-confluent': REGISTRY,
    'debezium-avro-confluent': REGISTRY,
  }).map(([format, keys]) => [format, keys.split(' ')]),
)

/** The connector's options that only other editions have. */
export const NOT_IN_FLINK: RegExp = /^(?:metrics\.audit\.|dirty\.|sink\.schema-change\.)/
