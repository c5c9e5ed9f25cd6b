import type { Detection, Format, SampleMessage } from '@rowtail/core'
import { holdsForMost, looksBinary, showText } from '@rowtail/core/internal'
import { csv } from './csv.js'
import { detectDelimiter } from './detect-delimiter.js'
import { csvOptions } from './options.js'

/** The options that read CSV with this delimiter, and the same in words. */
export function delimiterOptions(
  delimiter: string,
): Required<Pick<Detection, 'options' | 'label'>> {
  if (delimiter === ',') return { options: {}, label: 'csv' }
  const spelled = delimiter < ' ' ? showText(delimiter).slice(1, -1) : delimiter
  return { options: { 'csv.field-delimiter': spelled }, label: `csv with '${spelled}'` }
}

function detectCsv(sample: readonly SampleMessage[]): Detection | undefined {
  const lines = sample.map(({ bytes }) => bytes)
  const found = holdsForMost(lines, looksBinary) ? undefined : detectDelimiter(lines, false)
  return found && { match: 'fits', ...delimiterOptions(found.delimiter) }
}

/** The `csv` format, for a table. */
export const csvFormat: Format = {
  name: 'csv',
  changelog: false,
  options: csvOptions,
  metadata: {},
  create: csv,
  syntax: 'csv',
  needsColumns: true,
  typing: 'text',
  detect: detectCsv,
}
