import {
  booleanOption,
  type OptionDeclaration,
  type OptionDeclarations,
  textOption,
} from '@rowtail/core'
import { conflictingOptions, resolveOptions } from '@rowtail/core/internal'

/** The options of Flink's `csv` format, and Oceanus's `line-delimiter`. */
export interface CsvOptions {
  /** One character. Java escapes such as `\t` and `\u0001` are understood. Default: `,`. */
  readonly fieldDelimiter?: string
  /** What separates the rows of a message. Default: LF, CR or CRLF. */
  readonly lineDelimiter?: string
  /** Default: `"`. */
  readonly quoteCharacter?: string
  /** Treat quotes as ordinary text. Default: false. */
  readonly disableQuoteCharacter?: boolean
  /** What separates the elements of an ARRAY or a ROW. Default: `;`. */
  readonly arrayElementDelimiter?: string
  /** Default: none. */
  readonly escapeCharacter?: string
  /** The text that stands for NULL. Default: none. */
  readonly nullLiteral?: string
  /** Skip lines that start with `#`. Default: false. */
  readonly allowComments?: boolean
  /** Read a bad or missing field as NULL, and skip a bad row, each with a notice. Default: false. */
  readonly ignoreParseErrors?: boolean
  /** Write the decimal 100 as `1E+2`. Default: false, which is what Flink does when it is unset. */
  readonly writeBigdecimalInScientificNotation?: boolean
  /** Remove the spaces around unquoted fields. Default: false. */
  readonly trimSpaces?: boolean
  /** Drop the fields after the last column. Default: false. */
  readonly ignoreTrailingUnmappable?: boolean
  /** Accept one empty field after the last column. Default: true. */
  readonly allowTrailingComma?: boolean
  /** Under `ignoreParseErrors`, skip a short row instead of filling it with NULL. Default: false. */
  readonly failOnMissingColumns?: boolean
  /** Read an empty string as NULL. Default: false. */
  readonly emptyStringAsNull?: boolean
}

const JAVA_ESCAPES: Readonly<Record<string, string>> = {
  t: '\t',
  n: '\n',
  r: '\r',
  b: '\b',
  f: '\f',
}

function unescapeJava(text: string): string {
  return text.replace(/\\(u[\da-fA-F]{4}|[0-3]?[0-7]{1,2}|.)/g, (_, code: string) => {
    if (/^u.|^[0-7]/.test(code)) {
      return String.fromCharCode(code[0] === 'u' ? parseInt(code.slice(1), 16) : parseInt(code, 8))
    }
    return JAVA_ESCAPES[code] ?? code
  })
}

function characterOption(
  key: string,
  fallback?: string,
  prepare: (text: string) => string = String,
): OptionDeclaration<string | undefined> {
  const parse = (given: unknown): string | undefined => {
    const text = typeof given === 'string' ? prepare(given) : ''
    return text.length === 1 ? text : undefined
  }
  return { key, default: fallback, takes: 'one character', parse }
}

export const csvOptions: OptionDeclarations<CsvOptions> = {
  fieldDelimiter: characterOption('field-delimiter', ',', unescapeJava),
  lineDelimiter: {
    ...textOption('line-delimiter'),
    parse: (given) => (typeof given === 'string' ? unescapeJava(given) : undefined),
  },
  quoteCharacter: characterOption('quote-character'),
  disableQuoteCharacter: booleanOption('disable-quote-character', false),
  arrayElementDelimiter: characterOption('array-element-delimiter', ';'),
  escapeCharacter: characterOption('escape-character'),
  nullLiteral: textOption('null-literal'),
  allowComments: booleanOption('allow-comments', false),
  ignoreParseErrors: booleanOption('ignore-parse-errors', false),
  writeBigdecimalInScientificNotation: booleanOption(
    'write-bigdecimal-in-scientific-notation',
    false,
  ),
  trimSpaces: booleanOption('trim-spaces', false),
  ignoreTrailingUnmappable: booleanOption('ignore-trailing-unmappable', false),
  allowTrailingComma: booleanOption('allow-trailing-comma', true),
  failOnMissingColumns: booleanOption('fail-on-missing-columns', false),
  emptyStringAsNull: booleanOption('empty-string-as-null', false),
}

/** The options with their defaults. `quoteCharacter` is `undefined` only when quoting is off. */
export interface CsvSettings extends CsvOptions {
  readonly fieldDelimiter: string
  readonly arrayElementDelimiter: string
}

export function csvSettings(given: object): CsvSettings {
  const options = resolveOptions<CsvOptions>('csv', csvOptions, given) as CsvSettings
  if (options.disableQuoteCharacter && options.quoteCharacter !== undefined) {
    throw conflictingOptions('csv.quote-character', 'csv.disable-quote-character')
  }
  const quoteCharacter = options.disableQuoteCharacter ? undefined : (options.quoteCharacter ?? '"')
  if (quoteCharacter === options.fieldDelimiter) {
    throw conflictingOptions('csv.quote-character', 'csv.field-delimiter')
  }
  // Line breaks of every kind end a row, unless something else is named to do so.
  const lineDelimiter = /^\r?\n?$/.test(options.lineDelimiter ?? '')
    ? undefined
    : options.lineDelimiter
  const escapeCharacter =
    options.escapeCharacter === quoteCharacter ? undefined : options.escapeCharacter
  return { ...options, quoteCharacter, escapeCharacter, lineDelimiter }
}
