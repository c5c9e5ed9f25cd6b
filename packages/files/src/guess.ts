import { csvFormat } from '@rowtail/csv'
import { delimiterOptions } from '@rowtail/csv/internal'

/** A format and its options, as a sample suggests. */
export interface Guess {
  readonly format: string
  /** With the format's prefix. */
  readonly options: Readonly<Record<string, string>>
  /** The guess in words. */
  readonly label: string
  /** Another reading that fits as well, with the flags that choose it. */
  readonly hint?: string
}

export function plainGuess(format: string): Guess {
  return { format, options: {}, label: format }
}

export function csvGuess(delimiter: string): Guess {
  return { format: csvFormat.name, ...delimiterOptions(delimiter) }
}
