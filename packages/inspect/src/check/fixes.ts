import type { NoticeCode, RowtailError } from '@rowtail/core'

/** What makes Flink and Rowtail agree again. A notice whose cause needs other advice brings its own. */
export const NOTICE_FIXES: Readonly<Record<NoticeCode, string>> = {
  AMBIGUOUS_BYTES: 'Check how the producer spells them.',
  AMBIGUOUS_SCHEMA:
    'Say which kind of id the producer writes, with -X apicurio.registry.use-id=contentId or globalId.',
  FRAMING: "Have the producer use the framing that the topic's consumers expect.",
  ARRAY_ROWS: 'Have the producer send one row a message, or read it as raw.',
  AS_WRITTEN: 'Correct the value at its source, or declare the column as VARIANT.',
  ENUM_SYMBOL: 'Add the symbol to the schema that the records are read with.',
  EXPRESSION:
    "Rewrite the column's expression for such values, for instance with a pattern that fits them.",
  NO_COLUMN: "Check the columns' names, and the format.",
  NULL_VALUE: 'Have the producer send a real tombstone.',
  PARTIAL_ROW: 'Have the producer send whole rows.',
  STORED_FORM: 'Declare the type that its schema describes, or VARIANT.',
  BLANK_LINE: 'Have the producer send one row a message.',
  DUPLICATE_KEY:
    "Have the producer write each key once, or set 'json.decode.json-parser.enabled' to 'false'.",
  EMPTY_AS_NULL: "Set 'csv.null-literal'.",
  LOGICAL_TYPE:
    'In Flink, declare the stored type (STRING, INT or BIGINT) and convert it, or have the producer write plain values.',
  MESSAGE_SKIPPED: "Correct the producer: 'ignore-parse-errors' hides the loss of these messages.",
  MISSING_BEFORE: 'Have the database log whole old rows: on PostgreSQL, REPLICA IDENTITY FULL.',
  NO_ROW: "Keep such events out of the topic, or set the format's 'ignore-parse-errors'.",
  NULL_KEY: "Have the producer write a key, or remove 'key.format'.",
  UNKNOWN_FIELD: "Give the producer's own schema.",
  UNSET_FIELD: 'Give the field a wrapper type, such as google.protobuf.Int32Value, or use proto2.',
  UNWRAPPED:
    'Have the producer write the bare message, or give Flink a format that takes the wrapping off.',
  NUMBER_FORM: 'Have the producer leave the spaces out.',
  NUMERIC_BOOLEAN: 'Declare the column as TINYINT.',
  OLD_ROW_MERGED: 'Have Canal send one row a message.',
  PRECISION_KEPT: 'Declare the column as STRING, to keep the fraction in Flink.',
  SCHEMA_WRAPPER:
    "Set 'debezium-json.schema-include' to 'true', or for a plain row use connect-json.",
  SEVERAL_ROWS: 'Have the producer send one row a message.',
  SNAPSHOT_ROW: "Send Maxwell's bootstrap to a topic of its own.",
  TIME_FORM:
    "Set the format's 'timestamp-format.standard', or declare the column as STRING and convert it.",
  TIMESTAMP_ZONE:
    'Declare the column as STRING and convert it, or as TIMESTAMP_LTZ if it always ends in Z.',
  TRAILING_BYTES: 'Check that the schema is the one that the producer uses.',
  VALUE_SKIPPED:
    "Correct the column's type or the producer: 'ignore-parse-errors' hides the loss of these values.",
}

export function fixForFailure({ hint, option, column, code }: RowtailError): string {
  const usual =
    column !== undefined && code === 'INVALID_VALUE'
      ? "Correct the column's type, or the producer."
      : 'Check the format, or correct the producer.'
  return (
    (hint ?? usual) +
    (option?.endsWith('ignore-parse-errors') ? ` '${option}' passes over it.` : '')
  )
}
