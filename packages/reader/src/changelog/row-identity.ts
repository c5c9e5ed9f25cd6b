// Which table a change belongs to, and which row of it.
import type { ChangeOrigin, Column, MessageEvent, Row, Value } from '@rowtail/core'
import {
  asExactNumber,
  getField,
  identityOf,
  isRow,
  withPlainNumbers,
} from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import { OPEN_ARRAY, tryJson } from '@rowtail/json/internal'
import type { DecodedRecord } from '@rowtail/table'
import { keyRowOf } from '@rowtail/table/internal'

/**
 * The primary key's columns in a CDC record's key, with their values. The row is empty where the key does
 * not identify a row, and `undefined` where only its bytes do.
 */
export function keyFieldsOf(
  decoded: DecodedRecord,
  origin: ChangeOrigin | undefined,
): Row | undefined {
  const { key: bytes } = decoded.record
  const key = bytes?.[0] === OPEN_ARRAY ? tryJson(bytes) : keyRowOf(decoded)
  const readKey = origin?.readKey
  if (readKey) return readKey(withPlainNumbers(key))
  return isRow(key) ? key : undefined
}

/** A record's key as text that outlasts a change of the key's schema. Any other key is its bytes, as in compaction. */
export function recordKeyOf(decoded: Pick<DecodedRecord, 'key' | 'record'>): string | undefined {
  const { key: bytes } = decoded.record
  if (!bytes) return undefined
  const text = Buffer.from(bytes).toString('latin1')
  const isFramed = bytes[0] === 0
  const hasSchema = text.includes('"payload"') && text.includes('"schema"')
  const described = isFramed ? decoded.key : hasSchema ? keyRowOf(decoded) : undefined
  return described ? stringify(described) : text
}

/** For a row that is a document, with no fixed columns: the field that identifies it. */
export function documentIdOf(origin: ChangeOrigin | undefined, row: Row): string | undefined {
  const field = origin?.documentId
  return field !== undefined && Object.hasOwn(row, field) ? field : undefined
}

/** Remembers the primary keys that tables' definitions name, for a producer whose rows do not. */
export class PrimaryKeys {
  private readonly defined = new Map<string, Pick<ChangeOrigin, 'keyColumns' | 'position'>>()

  /** The key columns for a record of this table, if its message or an earlier definition names any. */
  of(
    table: string,
    origin: ChangeOrigin | undefined,
    event: MessageEvent | undefined,
  ): readonly string[] | undefined {
    const named = origin?.keyColumns
    if (named && event?.type === 'ddl') this.define(table, named, origin.position)
    const columns = named ?? this.defined.get(table)?.keyColumns
    return columns?.length ? columns : undefined
  }

  /** Another partition may have shown a newer definition already. */
  private define(table: string, keyColumns: readonly string[], position: bigint | undefined): void {
    const known = this.defined.get(table)?.position
    const isOlder = position !== undefined && known !== undefined && position < known
    if (!isOlder) this.defined.set(table, { keyColumns, position })
  }
}

/**
 * Some of a row's values as one text. Unlike `identityOf`, it stays the same when a column's type is
 * widened, as from INT to DECIMAL or to text, since the row is then still the same row.
 */
export function rowIdentity(
  row: Row,
  names: readonly string[],
  columns: readonly Column[] | undefined,
): string {
  const textOf = (name: string): string | null => {
    const value = (getField(row, name) ?? null) as Value
    if (value === null) return null
    if (asExactNumber(value)) return withoutTrailingZeros(`${value as string}`)
    if (typeof value === 'object') return identityOf(value)
    if (typeof value !== 'string' || !value.includes('.')) return String(value)
    const kind = columns?.find((column) => column.name === name)?.type.kind
    return /^(?:DECIMAL|TIME)/.test(kind ?? '') ? withoutTrailingZeros(value) : value
  }
  return JSON.stringify(names.map(textOf))
}

function withoutTrailingZeros(text: string): string {
  return /\.\d*Z?$/.test(text) ? text.replace(/\.?0*(Z?)$/, '$1') : text
}

const EMPTIES_TABLE = /^(?:\s|\/\*[^]*?\*\/)*(?:TRUNCATE|DROP\s+TABLE)\b/i

/** Whether an event leaves its table with no rows. */
export function emptiesTable({ type, detail = '' }: MessageEvent): boolean {
  if (detail === '') return type === 'truncate'
  return (type === 'truncate' || type === 'ddl') && EMPTIES_TABLE.test(detail)
}
