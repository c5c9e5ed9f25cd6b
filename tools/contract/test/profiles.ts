const SCALARS = `flag BOOLEAN, tiny TINYINT, small SMALLINT, whole INT, big BIGINT, single FLOAT,
  wide DOUBLE, money DECIMAL(10,2), huge DECIMAL(38,18), code CHAR(2), note STRING, data BYTES,
  born DATE, opens TIME(3), seen TIMESTAMP(3)`
const FINE_TIMES = 'nano TIMESTAMP(9), instant TIMESTAMP_LTZ(6)'
const NESTED = `list ARRAY<ARRAY<BIGINT>>, tags MAP<STRING, DECIMAL(5,1)>, bag MULTISET<STRING>,
  place ROW<city STRING, geo ROW<lat DOUBLE NOT NULL>>`

const EVERYTHING = [[`${SCALARS}, ${FINE_TIMES}, ${NESTED}`, {}]]
// Avro's nanoseconds end in 2262.
const AVRO = `${SCALARS}, fine TIME(6), instant TIMESTAMP_LTZ(6), ${NESTED}`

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
  avro: [
    [AVRO, {}],
    [AVRO, { encoding: 'json', timestampMappingLegacy: false }],
  ],
  'avro-confluent': [[AVRO, {}]],
  'debezium-avro-confluent': [[AVRO, {}]],
}

/** Columns that every CDC producer's own form holds, and the options that ask for that form. */
export const envelopeProfile = {
  columns: `${SCALARS}, instant TIMESTAMP_LTZ(6), list ARRAY<DECIMAL(4,1)>`,
  options: { 'debezium-json': [{}, { schemaInclude: true }] },
}
