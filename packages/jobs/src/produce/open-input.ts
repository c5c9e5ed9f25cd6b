import { isRow } from '@rowtail/core'
import { wrongCall, type WrittenSchema } from '@rowtail/core/internal'
import { JsonSkimmer, sampleJson } from '@rowtail/json/internal'
import {
  ByteSieve,
  columnHints,
  describePosition,
  type FileSource,
  fileSource,
  type FileSourceOptions,
  type NoticeListener,
  type Range,
} from '@rowtail/reader/internal'
import type { Table } from '@rowtail/table'
import { keyEncoder } from '@rowtail/table/internal'
import { printedKind } from './printed-line.js'

export interface InputOptions extends FileSourceOptions {
  readonly encoding?: string | undefined
  /** Whether the user chose the table's format, which says that the input holds rows. */
  readonly hasFormat: boolean
  readonly onNotice: NoticeListener
}

/** A file that is to be written to a topic. */
export interface ProduceInput {
  readonly file: FileSource
  /**
   * What it is taken for.
   *
   * - `records`: a capture or `kcat`'s output, whose records are written as they are.
   * - `text`: lines, each of which is a record's value.
   * - `rows`: rows or printed changes, which the table encodes.
   */
  readonly holds: 'records' | 'text' | 'rows'
  /** The schema that the table writes values with, if it has one. */
  readonly schema?: WrittenSchema | undefined
}

export const WHOLE_FILE: Range = { from: { at: 'earliest' }, until: { at: 'end' } }

/** Opens a file, or standard input. */
export function openInputFile(
  table: Table,
  options: Omit<InputOptions, 'hasFormat' | 'onNotice'>,
): Promise<FileSource> {
  const { encoding, header } = options
  const columns = table.writableColumns
  const expectsRows = columns !== undefined || header !== undefined
  return fileSource(options.file ?? '-', {
    encoding,
    header,
    ...columnHints(columns),
    rows: table.formats.value.syntax === 'raw' ? false : expectsRows || undefined,
    strictEncoding: true,
  })
}

/** Whether a file is a capture or `kcat`'s output, and so holds whole records. */
export function isDump({ kind }: FileSource): boolean {
  return kind === 'capture' || kind === 'kcat'
}

/** Decides what a file holds. What the table cannot take is refused here. */
export async function describeInput(
  file: FileSource,
  table: Table,
  options: InputOptions,
): Promise<ProduceInput> {
  const { hasFormat, onNotice } = options
  const isDescribed = hasFormat || table.writableColumns !== undefined
  const holds = contentOf(file, isDescribed, options)
  if (holds !== 'records') requireTopic(table)

  for (const warning of table.warnings) onNotice(warning)
  const hasIdleKeyFormat = table.keyFormat && table.keyFields.length === 0 && !keyEncoder(table)
  if (hasIdleKeyFormat) onNotice("the key's format has no effect without 'key.fields'")
  if (holds === 'records' && isDescribed)
    onNotice(
      'the records of a dump are written as they are, so the format and the columns have no effect',
    )
  if (holds === 'text' && file.kind === 'message')
    onNotice(
      "the file is binary, and is written as one record, as it is; to write a container's rows, pipe them from tail --file",
    )
  if (holds === 'text' && file.kind === 'csv')
    onNotice(
      'the lines look like CSV with no header, and are written as they are; --no-header writes them as rows',
    )

  const takesOnlyInserts = !table.changelog && !table.sink.ignoreChangelog
  if (file.kind === 'json' && !file.once && takesOnlyInserts) await refuseChangelog(file, table)
  return { file, holds }
}

export function requireTopic({ options }: Table): void {
  if (!options.topic && !options['topic-pattern'])
    throw wrongCall('no topic was named', 'Try: rowtail produce orders -b host:9092')
}

/** With nothing to say that they are rows, lines are text. */
function contentOf(
  source: FileSource,
  isDescribed: boolean,
  { file = '', header }: InputOptions,
): ProduceInput['holds'] {
  const { kind, names } = source
  if (isDump(source)) return 'records'
  if (isDescribed || kind === 'json') return 'rows'
  const isTable = names !== undefined || header !== undefined || /\.[ct]sv$/i.test(file)
  return kind === 'csv' && isTable ? 'rows' : 'text'
}

/** A file can be looked through first, so that a changelog leaves nothing half written. */
async function refuseChangelog(file: FileSource, table: Table): Promise<void> {
  // Only a line that has this word in some spelling can be a printed change, and only that is parsed.
  const sieve = new ByteSieve({ texts: ['kind'], loose: false })
  const reader = new JsonSkimmer({ names: ['kind'], prints: false })
  for await (const batch of file.read(WHOLE_FILE, { onEvent() {} })) {
    const mayBePrinted = sieve.sift(batch)
    const found = batch.find(
      ({ value }, at) => mayBePrinted[at] === 1 && isUpdateOrDelete(value!, reader),
    )
    if (found)
      throw wrongCall(
        `${describePosition(found)} is an update or a delete, and ${table.format} takes only inserts`,
        "Use 'upsert-kafka', or a format such as debezium-json.",
      )
  }
}

function isUpdateOrDelete(line: Uint8Array, reader: JsonSkimmer): boolean {
  // The kind alone settles most lines, and is quicker to read than the row.
  const kind = reader.skim(line)?.row.kind
  if (kind !== undefined && kind !== '-U' && kind !== '+U' && kind !== '-D') return false
  const parsed = sampleJson(line)
  const first = Array.isArray(parsed) ? parsed[0] : parsed
  return isRow(first) && (printedKind(first) ?? '+I') !== '+I'
}
