const SCALARS = `flag BOOLEAN, tiny TINYINT, small SMALLINT, whole INT, big BIGINT, single FLOAT,
  wide DOUBLE, money DECIMAL(10,2), huge DECIMAL(38,18), code CHAR(2), note STRING, data BYTES,
  born DATE, opens TIME(3), seen TIMESTAMP(3)`
const FINE_TIMES = 'nano TIMESTAMP(9), instant TIMESTAMP_LTZ(6)'
const NESTED = `list ARRAY<ARRAY<BIGINT>>, tags MAP<STRING, DECIMAL(5,1)>, bag MULTISET<STRING>,
  place ROW<city STRING, geo ROW<lat DOUBLE NOT NULL>>`

const EVERYTHING = [[`${SCALARS}, ${FINE_TIMES}, ${NESTED}`, {}]]
// Avro's nanoseconds end in 2262.
const AVRO = `${SCALARS}, fine TIME(6), instant TIMESTAMP_LTZ(6), ${NESTED}`

const FLAT =
  'list ARRAY<BIGINT NOT NULL> NOT NULL, tags MAP<STRING, DOUBLE NOT NULL> NOT NULL, place ROW<city STRING>'
const PROTO = `syntax = "proto3"; message A {
  optional bool flag = 1; optional sint32 whole = 2; optional int64 big = 3; optional float single = 4; optional string note = 5;
  optional bytes data = 6; repeated sfixed64 list = 7; map<string, double> tags = 8; Place place = 9; message Place { optional string city = 1; } }`

/** For each format that only reads, a message of it as hex. */
export const samples = {
  'avro-container':
    '4f626a0102166176726f2e736368656d610c226c6f6e672200' +
    `${'07'.repeat(16)}04040204${'07'.repeat(16)}`,
}

/** For each format, tables whose rows it holds exactly, as [columns, options]. */
export const profiles = {
  json: [
    [`${SCALARS}, ${FINE_TIMES}, ${NESTED}, span INTERVAL DAY TO SECOND, anything VARIANT`, {}],
    [
      `${SCALARS}, ${FINE_TIMES}`,
      {
        timestampFormatStandard: 'ISO-8601',
        encodeDecimalAsPlainNumber: true,
        encodeIgnoreNullFields: true,
      },
    ],
  ],
  csv: [
    [`${SCALARS}, ${FINE_TIMES}`, { nullLiteral: '<null>' }],
    [
      `${SCALARS}`,
      { nullLiteral: '<null>', fieldDelimiter: '|', quoteCharacter: "'", escapeCharacter: '\\' },
    ],
    ['list ARRAY<INT NOT NULL>, pair ROW<a DATE, b DOUBLE>', { nullLiteral: '<null>' }],
  ],
  raw: ['BOOLEAN', 'SMALLINT', 'BIGINT', 'FLOAT', 'DOUBLE', 'STRING', 'BYTES'].map((type) => [
    `v ${type}`,
    {},
  ]),
  'debezium-json': EVERYTHING,
  'connect-json': [[AVRO, {}]],
  'canal-json': EVERYTHING,
  'canal-json-inlong': EVERYTHING,
  'maxwell-json': EVERYTHING,
  'ogg-json': EVERYTHING,
  'aws-dms-json': EVERYTHING,
  avro: [
    [AVRO, {}],
    [AVRO, { encoding: 'json', timestampMappingLegacy: false }],
  ],
  'avro-confluent': [[AVRO, {}]],
  protobuf: [
    [
      `flag BOOLEAN, whole INT, big BIGINT, single FLOAT, note STRING, data BYTES, ${FLAT}`,
      { schema: PROTO },
    ],
  ],
  'protobuf-confluent': [[`${SCALARS}, ${FINE_TIMES}, ${FLAT}`, {}]],
  'json-confluent': EVERYTHING,
  msgpack: EVERYTHING,
  'debezium-cloudevents': EVERYTHING,
  'debezium-avro-confluent': [[AVRO, {}]],
}

/** Columns that every CDC producer's own form holds, and the options that ask for that form. */
export const envelopeProfile = {
  columns: `${SCALARS}, instant TIMESTAMP_LTZ(6), list ARRAY<DECIMAL(4,1)>`,
  options: { 'debezium-json': [{}, { schemaInclude: true }] },
}
