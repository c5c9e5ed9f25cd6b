import {
  type ChangeInput,
  type Column,
  type OutgoingRecord,
  readUtf8,
  type Row,
  type RowKind,
  RowtailError,
} from '@rowtail/core'
import {
  getField,
  isBinary,
  type NoticeLog,
  numberModeOption,
  STRING,
  withPlainNumbers,
} from '@rowtail/core/internal'
import { csv } from '@rowtail/csv'
import { json } from '@rowtail/json'
import { JsonSkimmer, OPEN_OBJECT } from '@rowtail/json/internal'
import type { Table } from '@rowtail/table'
import { keyEncoder, skimmerOf } from '@rowtail/table/internal'
import { csvPositions } from './csv-positions.js'
import {
  describeLostKey,
  describeLostRecordType,
  describeLostShape,
  describeLostTypes,
  lossTeller,
} from './losses.js'
import type { ProduceInput } from './open-input.js'
import { bytesOf, headersOf, printedKind, restoreBytes } from './printed-line.js'

/** What one line of the input asks for: changes to encode, or a value that is ready. */
export type Input =
  | { readonly changes: ChangeInput[]; readonly fallback?: Pick<OutgoingRecord, 'key' | 'headers'> }
  | { readonly value: Uint8Array }

const SPACE = 32
const NO_OBJECT =
  'a line that is no object is taken as the row {"value": ...}, and an array as a row for each element; to keep an array whole, give it as {"value": [...]}'
const EXACT = numberModeOption('long')

/** Reads the lines of a file as the table's rows. */
export function rowReader(
  table: Table,
  source: ProduceInput,
  notices: NoticeLog,
): (line: Uint8Array) => Input {
  const read = lineReader(table, source, notices)
  if (table.columns || table.formats.value.syntax !== 'csv') return read
  const inPlace = csvPositions(source.file.names)
  return (line) => {
    const input = read(line)
    if (!('changes' in input)) return input
    const changes = input.changes.map((change) => ({ ...change, row: inPlace(change.row as Row) }))
    return { ...input, changes }
  }
}

/** The columns of a CSV file for a table that declares none. A schema gives the types of those that it has. */
function csvColumns({ file, schema }: ProduceInput): readonly Column[] | undefined {
  const typed = schema?.columns?.map(({ name, type }) => ({
    name,
    // A cell holds no nested value. As text, it gets the schema's own error.
    type: /^(?:ROW|ARRAY|MAP|VARIANT)$/.test(type.kind) ? STRING : { ...type, nullable: true },
  }))
  if (!file.names) return typed
  return file.names.map(
    (name) => typed?.find((column) => column.name === name) ?? { name, type: STRING },
  )
}

function lineReader(
  table: Table,
  source: ProduceInput,
  notices: NoticeLog,
): (line: Uint8Array) => Input {
  const columns = table.writableColumns
  const { file } = source
  if (file.kind === 'csv') {
    const { decode } = csv({ columns: columns ?? csvColumns(source), ...file.guess?.options })
    return (line) => ({ changes: decode(line) })
  }
  const isRaw = table.formats.value.syntax === 'raw' && (columns?.length ?? 1) === 1
  return isRaw && file.kind !== 'json'
    ? (line) => rawInput(line, columns?.[0])
    : jsonLineReader(table, isRaw, source.schema, notices)
}

/** A whole line as the one value of a record. */
function rawInput(line: Uint8Array, column: Column | undefined): Input {
  if (!column) return { value: line }
  return { changes: [{ row: { [column.name]: isBinary(column.type) ? line : readUtf8(line) } }] }
}

/** A line of JSON is a row, or else a change as `tail` prints it, with its key and its headers. */
function jsonLineReader(
  table: Table,
  isRaw: boolean,
  schema: ProduceInput['schema'],
  notices: NoticeLog,
): (line: Uint8Array) => Input {
  const columns = table.writableColumns
  const encodeKey = keyEncoder(table)
  const untyped = json({ ...EXACT })
  const typedRows = columns && json({ ...EXACT, columns })
  const rowColumn: Column | undefined = columns && {
    name: 'row',
    type: { kind: 'ROW', fields: columns, nullable: false },
  }
  const typedLines = rowColumn && json({ ...EXACT, columns: [rowColumn] })
  const rawName = columns?.[0]?.name ?? 'value'
  // With no types to apply, JSON stays exactly as it was written.
  const isVerbatim = skimmerOf(table)?.rowIsMessage === true
  const skimmer = new JsonSkimmer({ names: ['row'], prints: false })
  const tellLosses = lossTeller(table, schema?.columns, notices)
  const lostTypes = describeLostTypes(table)

  function printedInput(line: Uint8Array, printed: Row, kind: RowKind): Input {
    tellLosses(printed.row as Row)
    if (lostTypes) notices.once(lostTypes)
    const lostType = describeLostRecordType(printed, schema?.name)
    if (lostType) notices.once(lostType)
    const lostShape = describeLostShape(table, printed.row as Row)
    if (lostShape) notices.once(lostShape)
    const lostKey = describeLostKey(table, printed.key)
    if (lostKey) notices.once(lostKey)
    const row = typedLines ? typedLines.decode(line)[0]!.row.row : printed.row
    const key =
      encodeKey && printed.key != null
        ? encodeKey(withPlainNumbers(printed.key))
        : bytesOf(printed, 'key')
    return {
      changes: [{ kind, row: restoreBytes(printed, row as Row, columns) }],
      fallback: { key, headers: headersOf(printed) },
    }
  }

  return (line) => {
    const skimmed = isVerbatim && skimmer.skim(line)
    if (skimmed && skimmed.row.row === undefined) return { value: line }
    const rows = untyped.decode(line).map(({ row }) => row)
    const [first] = rows
    if (!first) throw new RowtailError('MISSING_FIELD', 'it holds no row')
    const kind = printedKind(first)
    if (kind && rows.length > 1)
      throw new RowtailError('MALFORMED_MESSAGE', 'it holds more than one printed change', {
        hint: 'Put each on a line of its own.',
      })
    if (kind) return printedInput(line, first, kind)
    const isOneColumn = getField(first, rawName) !== undefined && Object.keys(first).length === 1
    if (isRaw && !isOneColumn) return rawInput(line, columns?.[0])
    if (isVerbatim) return { value: line }
    if (!columns && line.find((byte) => byte > SPACE) !== OPEN_OBJECT) notices.once(NO_OBJECT)
    rows.forEach(tellLosses)
    return { changes: typedRows?.decode(line) ?? rows.map((row) => ({ row })) }
  }
}
