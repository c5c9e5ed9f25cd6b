export type { Bytes } from './bytes/bytes.js'
export type {
  Codec,
  CodecOptions,
  DecodedMessage,
  FlinkSpelling,
  Format,
  MessageCodec,
  MessageEvent,
  MessageSchema,
  RegisteredSchema,
  SchemaSource,
} from './codec/codec.js'
export type { Notice, NoticeCode } from './codec/notice.js'
export type { OptionDeclaration } from './codec/options.js'
export { type ErrorCode, type ErrorDetails, RowtailError } from './errors.js'
export { limits } from './limits.js'
export type { Header, KafkaRecord, OutgoingRecord, PlacedRecord, TimestampType } from './record.js'
export { formatColumns, formatType } from './types/format-type.js'
export { type Columns, parseColumns } from './types/parse-columns.js'
export { parseType } from './types/parse-type.js'
export type { RowOf, ValueOf } from './types/row-of.js'
export type { Column, SqlType } from './types/sql-type.js'
export type { Change, ChangeInput, Row, RowInput, RowKind, Value } from './values/value.js'
export type { ChangelogCodec, ChangelogOptions, Envelope } from './codec/changelog.js'
export type { Start, Stop } from './read-range.js'
export type { RecordContext } from './codec/codec.js'
export {
  type CompiledFormat,
  defineFormat,
  type FormatContext,
  type FormatDefinition,
} from './codec/define-format.js'
export {
  booleanOption,
  choiceOption,
  type OptionDeclarations,
  textOption,
} from './codec/options.js'
export { encodeUtf8, readUtf8 } from './bytes/utf8.js'
export { toFloat } from './values/float.js'
export { invalidValue } from './values/value-error.js'
export type { ChangeOrigin } from './codec/change-origin.js'
export type { Detection, FormatTraits, SampleMessage } from './codec/format-traits.js'
export { isRow } from './values/value.js'
