import { isDeepStrictEqual } from 'node:util'
import type { NoticeCode } from '@rowtail/core'
import { codecFor, type Comparison } from './compare.js'

/** One way in which Rowtail departs from Flink on purpose. */
export interface Difference {
  /** What the docs' table says. */
  readonly summary: string
  covers(comparison: Comparison): boolean
}

type Test = Difference['covers']

const notice =
  (...codes: NoticeCode[]): Test =>
  ({ notices }) =>
    notices.some(({ code }) => codes.includes(code))

/** We fail for this reason, or give NULL for it under `ignore-parse-errors`. */
const refusal =
  (reason: RegExp): Test =>
  ({ ours, notices }) =>
    [
      ours.error,
      ...notices.filter(({ code }) => code.endsWith('_SKIPPED')).map(({ message }) => message),
    ].some((text) => reason.test(text ?? ''))

const all =
  (...tests: Test[]): Test =>
  (comparison) =>
    tests.every((test) => test(comparison))

const format =
  (name: RegExp): Test =>
  ({ question }) =>
    name.test(question.format)

const columns =
  (pattern: RegExp): Test =>
  ({ question }) =>
    pattern.test(question.columns)

const message =
  (pattern: RegExp): Test =>
  ({ question }) =>
    question.ask === 'decode' &&
    pattern.test(Buffer.from(question.message ?? '', 'base64').toString())

const flinkSays =
  (pattern: RegExp): Test =>
  ({ flink }) =>
    pattern.test(flink.error ?? '')

const weSucceed: Test = ({ ours }) => ours.error === undefined

const usesTreeDecoder: Test = ({ question }) =>
  question.format.endsWith('-json') || question.options?.['decode.json-parser.enabled'] === 'false'

/** The two messages are the same once `normalise` has been applied to both. */
const sameMessagesBut =
  (normalise: (text: string) => string): Test =>
  ({ ours, flink }) =>
    Boolean(ours.message && flink.message) &&
    normalise(ours.message!.toString()) === normalise(flink.message!.toString())

const sameMeaning: Test = ({ question, ours, flink }) =>
  Boolean(ours.message && flink.message) &&
  isDeepStrictEqual(
    codecFor(question).decode(ours.message!),
    codecFor(question).decode(flink.message!),
  )

const difference = (summary: string, covers: Test): Difference => ({ summary, covers })

/** Every difference. The first that covers a disagreement explains it. */
export const differences: readonly Difference[] = [
  // Flink fails or misreads, and the message leaves no doubt.
  difference('`1` is true', notice('NUMERIC_BOOLEAN')),
  difference('URL-safe base64 is read', all(notice('STORED_FORM'), columns(/BYTES|BINARY/))),
  difference('A JSON array of entries is read as a MAP', notice('STORED_FORM')),
  difference('A timestamp may have a zone, and is converted to UTC', notice('TIMESTAMP_ZONE')),
  difference('Either timestamp standard is read, and seconds may be left out', notice('TIME_FORM')),
  difference("A JSON time's fraction is read", notice('PRECISION_KEPT')),
  difference('Every JSON value and CSV line of a message is read', notice('SEVERAL_ROWS')),
  difference('A repeated JSON key does not hide later fields', notice('DUPLICATE_KEY')),
  difference('What Flink writes for NULL in CSV is read as NULL', notice('EMPTY_AS_NULL')),
  difference('Blank lines and comments around CSV rows are passed over', notice('BLANK_LINE')),
  difference(
    'A decimal may have spaces around it',
    (c) =>
      notice('NUMBER_FORM')(c) ||
      all(usesTreeDecoder, columns(/DECIMAL/), message(/" 1\.5"/), weSucceed)(c),
  ),
  difference(
    "Debezium's wrapper is recognised when `schema-include` is unset",
    notice('SCHEMA_WRAPPER'),
  ),
  difference(
    "A producer's own encodings are read: Connect's logical types, Canal's blobs, MongoDB's strings",
    all(format(/-json/), notice('LOGICAL_TYPE')),
  ),
  difference(
    'DDL, truncates, heartbeats and their like are events, not failures',
    notice('NO_ROW'),
  ),
  difference("Maxwell's bootstrap rows are inserts", notice('SNAPSHOT_ROW')),
  difference("Canal's `old` is merged row by row", notice('OLD_ROW_MERGED')),
  difference(
    "Avro is read in its schema's unit and scale",
    all(format(/avro/), notice('LOGICAL_TYPE')),
  ),

  // Flink loses data in silence, and no right value exists.
  difference('Text that is not a boolean fails', refusal(/expected BOOLEAN|boolean is neither/)),
  difference(
    'A fraction in an integer column fails',
    refusal(/expected (?:BIG)?INT, found "\d+\.\d+"/),
  ),
  difference(
    'A number too large for its column fails',
    refusal(/out of range|digits before the point/),
  ),
  difference('A date that does not exist fails', refusal(/does not exist/)),
  difference(
    'Text that is not in its character set fails',
    refusal(/expected [\w-]+ text|has no character/),
  ),
  difference(
    'A value of the wrong JSON kind fails',
    all(usesTreeDecoder, refusal(/expected (?:BYTES|BINARY\(1\)), found [^"]/)),
  ),
  difference('Text after a JSON value fails', all(refusal(/not valid JSON/), message(/\} x$/))),
  difference(
    'A CSV line, or ROW, with the wrong number of fields fails',
    refusal(/which has \d+ fields|expected 2 fields/),
  ),
  difference(
    'A value that would not read back is not written',
    refusal(/quoting is off|element delimiter|both a NULL key/),
  ),

  // The same data, kept more exactly or spelled another way.
  difference(
    'A JSON number read as text keeps its digits',
    all(format(/json/), columns(/^v (?:STRING|CHAR)/), message(/[:[ ](?:1\.10|1e2)\b/), weSucceed),
  ),
  difference(
    "GoldenGate's timestamps keep their microseconds",
    all(format(/ogg/), message(/"current_ts":"[^"]+\.\d{3}[1-9]/), weSucceed),
  ),
  difference(
    "Legacy character sets follow the web's tables, which hold a few more characters",
    all(format(/raw/), weSucceed, ({ flink }) => flink.message?.toString() === '?'),
  ),
  difference(
    'A FLOAT is rounded once',
    all(usesTreeDecoder, columns(/^v FLOAT/), message(/:16777217\.0+1/), weSucceed),
  ),
  difference(
    'CSV dates are on the proleptic Gregorian calendar, as in the other formats',
    all(
      format(/csv/),
      columns(/^v DATE/),
      message(/^(?:1582-10-10|0000-01-01|\+10000-01-01),/),
      weSucceed,
    ),
  ),
  difference(
    "A JSON time's fraction is written",
    all(
      format(/json/),
      columns(/^v TIME\(3/),
      sameMessagesBut((text) => text.replace(/(:\d\d)\.\d+"/, '$1"')),
    ),
  ),
  difference(
    'Floats have their shortest digits, as on Java 19 and later',
    all(
      sameMessagesBut((text) => text.replace(/\d\.\d+E-?\d+/g, 'n')),
      sameMeaning,
    ),
  ),
  difference(
    "An Avro map's entries keep their order",
    all(format(/avro/), columns(/MAP</), sameMeaning),
  ),
  difference(
    'Avro is written in the unit that its schema names',
    all(format(/avro/), columns(/^v TIMESTAMP_LTZ\(6/), ({ ours, flink }) =>
      Boolean(ours.message && flink.message),
    ),
  ),
  difference(
    "Types that Flink's format refuses are accepted where it can hold them",
    all(
      flinkSays(/Unsupported type|Unsupported to derive|does not support (?:LOCAL )?TIME/),
      weSucceed,
    ),
  ),
]

/** The difference that accounts for a disagreement. */
export function explain(comparison: Comparison): Difference | undefined {
  return differences.find((candidate) => candidate.covers(comparison))
}
