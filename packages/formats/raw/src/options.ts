import { choiceOption, type OptionDeclarations, textOption } from '@rowtail/core'
import { findCharset } from './charset.js'

/** The options of Flink's `raw` format. */
export interface RawOptions {
  /** The character set of a text column, such as `GBK` or `ISO-8859-1`. Default: `UTF-8`. */
  readonly charset?: string
  /** The byte order of a number column. Default: `big-endian`. */
  readonly endianness?: 'big-endian' | 'little-endian'
  /** Splits a message into one row a line, and ends each written message. Default: none. */
  readonly lineDelimiter?: string
}

export const rawOptions: OptionDeclarations<RawOptions> = {
  charset: {
    key: 'charset',
    default: 'UTF-8',
    takes: 'the name of a character set',
    parse: (given) => (typeof given === 'string' && findCharset(given) ? given : undefined),
  },
  endianness: choiceOption('endianness', ['big-endian', 'little-endian'], 'big-endian'),
  lineDelimiter: textOption('line-delimiter'),
}
