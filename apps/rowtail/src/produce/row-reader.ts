import {
  type ChangeInput,
  type Column,
  encodeUtf8,
  type Header,
  type OutgoingRecord,
  readUtf8,
  type Row,
  type RowKind,
  RowtailError,
  type Value,
} from '@rowtail/core'
import { BYTES, getField, isBinary, isRow, STRING, textToValue } from '@rowtail/core/internal'
import { csv } from '@rowtail/csv'
import { json, stringify } from '@rowtail/json'
import { JsonSkimmer } from '@rowtail/json/internal'
import type { FileSource } from '@rowtail/reader/internal'
import type { Table } from '@rowtail/table'
import { keyEncoder } from '@rowtail/table/internal'

/** What one line of the input asks for: changes to encode, or a value that is ready. */
export type Input =
  | { readonly changes: ChangeInput[]; readonly fallback?: Pick<OutgoingRecord, 'key' | 'headers'> }
  | { readonly value: Uint8Array }

const KINDS: readonly Value[] = ['+I', '-U', '+U', '-D']

const isPrinted = (line: Row): boolean => KINDS.includes(line.kind ?? null) && isRow(line.row)

/** Reads the lines of a file as the table's rows. `onUnknown` hears once of each field that no column takes. */
export function rowReader(
  table: Table,
  file: FileSource,
  onUnknown: (name: string) => void,
): (line: Uint8Array) => Input {
  const columns = table.writableColumns
  if (file.kind === 'csv') {
    const { decode } = csv({
      columns: columns ?? file.names?.map(textColumn),
      ...file.guess?.options,
    })
    return (line) => ({ changes: decode(line) })
  }
  const encodeKey = keyEncoder(table.keyFormat, table.options)
  const untyped = json()
  const plain = columns && json({ columns })
  const printed =
    columns &&
    json({ columns: [{ name: 'row', type: { kind: 'ROW', fields: columns, nullable: false } }] })
  const known = new Set(table.columns?.map(({ name }) => name))
  const raw = table.format === 'raw' && (columns?.length ?? 1) === 1
  const rawName = columns?.[0]?.name ?? 'value'
  const asRaw = (line: Uint8Array): Input =>
    columns
      ? {
          changes: [
            {
              row: { [rawName]: isBinary(columns[0]!.type) ? line : readUtf8(line) },
            },
          ],
        }
      : { value: line }

  // With no types to apply, JSON stays exactly as it was written.
  const verbatim = !plain && table.format === 'json'
  const skimmer = new JsonSkimmer({ names: ['row'], prints: false })

  return (line) => {
    if (raw && file.kind !== 'json') return asRaw(line)
    const skimmed = verbatim && skimmer.skim(line)
    if (skimmed && skimmed.row.row === undefined) return { value: line }
    const rows = untyped.decode(line).map(({ row }) => row)
    const [first] = rows
    if (!first) throw new RowtailError('MISSING_FIELD', 'it holds no row')
    const wrapped = isPrinted(first)
    if (
      raw &&
      !wrapped &&
      (getField(first, rawName) === undefined || Object.keys(first).length > 1)
    )
      return asRaw(line)
    for (const name of columns ? (wrapped ? [first.row as Row] : rows).flatMap(Object.keys) : [])
      if (!known.has(name) && known.add(name)) onUnknown(name)
    if (wrapped) {
      const row = printed ? (printed.decode(line)[0]!.row.row as Row) : withBytes(first)
      return {
        changes: [{ kind: first.kind as RowKind, row }],
        fallback: {
          key: encodeKey && first.key != null ? encodeKey(first.key) : bytesOf(first, 'key'),
          headers: headersOf(first),
        },
      }
    }
    if (verbatim) return { value: line }
    return { changes: plain?.decode(line) ?? rows.map((row) => ({ row })) }
  }
}

/** A printed line's row, with the fields that it marks as base64 turned back into bytes. */
function withBytes({ row, base64 }: Row): Row {
  const names: readonly Value[] = Array.isArray(base64) ? base64 : []
  const read = (name: string, value: Value): Value =>
    names.includes(name) && typeof value === 'string' ? textToValue(value, BYTES, 'SQL') : value
  return Object.fromEntries(
    Object.entries(row as Row).map(([name, value]) => [name, read(name, value)]),
  )
}

function textColumn(name: string): Column {
  return { name, type: STRING }
}

function bytesOf(holder: Row, name: string): Uint8Array | null {
  const [value, base64] = [holder[name] ?? null, holder[`${name}Base64`]]
  if (typeof base64 === 'string') return textToValue(base64, BYTES, 'SQL') as Uint8Array
  return value === null ? null : encodeUtf8(typeof value === 'string' ? value : stringify(value))
}

function headersOf({ headers }: Row): Header[] {
  return (Array.isArray(headers) ? headers : []).flatMap((header) =>
    isRow(header) && typeof header.key === 'string'
      ? { key: header.key, value: bytesOf(header, 'value') }
      : [],
  )
}
