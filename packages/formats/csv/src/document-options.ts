import type { CodecOptions, Columns, FlinkSpelling } from '@rowtail/core'
import type { CsvOptions } from './options.js'

/** The options for a whole CSV document: those of the format, and one more. */
export type CsvDocumentOptions<C extends Columns | undefined = Columns | undefined> = CsvOptions &
  CodecOptions<C> &
  FlinkSpelling<'csv'> & {
    /** Whether the first line names the columns. They may then stand in any order. Default: false. */
    readonly header?: boolean
  }
