import { booleanOption, choiceOption, type OptionDeclarations, textOption } from '@rowtail/core'
import type { CodecContext } from '@rowtail/core/internal'
import type { ReadSettings } from './read/reader.js'
import type { WriteSettings } from './write/write-value.js'

/** The options that `json` shares with the CDC formats built on it. */
export interface CommonJsonOptions {
  /** Read a bad value as NULL, and skip a bad message, each with a notice. Default: false. */
  readonly ignoreParseErrors?: boolean
  /** Whether a space (`SQL`) or a `T` stands between date and time. Default: `SQL`. */
  readonly timestampFormatStandard?: 'SQL' | 'ISO-8601'
  /** What encoding does with a map's NULL key. Default: `FAIL`. */
  readonly mapNullKeyMode?: 'FAIL' | 'DROP' | 'LITERAL'
  /** The key that stands for NULL in `LITERAL` mode. Default: `'null'`. */
  readonly mapNullKeyLiteral?: string
  /** Write the decimal 100 as `100`, not as `1E+2`. Default: false. */
  readonly encodeDecimalAsPlainNumber?: boolean
  /** Leave out a row's NULL fields. Default: false. */
  readonly encodeIgnoreNullFields?: boolean
}

/** The options of Flink's `json` format. */
export interface JsonOptions extends CommonJsonOptions {
  /** Fail when a column's key is absent, instead of reading NULL. Default: false. */
  readonly failOnMissingField?: boolean
  /** False is Flink's older decoder, where a blank message or `null` is no row. Default: true. */
  readonly decodeJsonParserEnabled?: boolean
}

export const commonJsonOptions: OptionDeclarations<CommonJsonOptions> = {
  ignoreParseErrors: booleanOption('ignore-parse-errors', false),
  timestampFormatStandard: choiceOption('timestamp-format.standard', ['SQL', 'ISO-8601'], 'SQL'),
  mapNullKeyMode: choiceOption('map-null-key.mode', ['FAIL', 'DROP', 'LITERAL'], 'FAIL'),
  mapNullKeyLiteral: textOption('map-null-key.literal', 'null'),
  encodeDecimalAsPlainNumber: booleanOption('encode.decimal-as-plain-number', false),
  encodeIgnoreNullFields: booleanOption('encode.ignore-null-fields', false),
}

export const jsonOptions: OptionDeclarations<JsonOptions> = {
  ...commonJsonOptions,
  failOnMissingField: booleanOption('fail-on-missing-field', false),
  decodeJsonParserEnabled: booleanOption('decode.json-parser.enabled', true),
}

export function readSettings(
  { format, notices, numberMode }: CodecContext,
  options: JsonOptions,
): ReadSettings {
  return {
    format,
    notices,
    numberMode,
    timestampStandard: options.timestampFormatStandard!,
    ignoreParseErrors: options.ignoreParseErrors!,
    failOnMissingField: options.failOnMissingField ?? false,
  }
}

export function writeSettings({ format }: CodecContext, options: CommonJsonOptions): WriteSettings {
  return {
    format,
    timestampSeparator: options.timestampFormatStandard === 'SQL' ? ' ' : 'T',
    scientificDecimals: !options.encodeDecimalAsPlainNumber,
    mapNullKeyMode: options.mapNullKeyMode!,
    mapNullKeyLiteral: options.mapNullKeyLiteral!,
    ignoreNullFields: options.encodeIgnoreNullFields!,
  }
}
