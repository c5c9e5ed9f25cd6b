// The inverse of the JSON Lines that `tail` prints.
import {
  type Column,
  encodeUtf8,
  type Header,
  isRow,
  type Row,
  type RowKind,
  type Value,
} from '@rowtail/core'
import { BYTES, containsType, getField, setField, textToValue } from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'

const KINDS: readonly Value[] = ['+I', '-U', '+U', '-D']

/** The kind of the change, if a line is one that `tail` printed and not a row of its own. */
export function printedKind(line: Row): RowKind | undefined {
  return KINDS.includes(line.kind ?? null) && isRow(line.row) ? (line.kind as RowKind) : undefined
}

const fromBase64 = (text: string): Uint8Array => textToValue(text, BYTES, 'SQL') as Uint8Array

/** The paths within a line that it marks as bytes. */
function markedPaths({ base64, base64Paths }: Row): Value[][] {
  const columns = Array.isArray(base64) ? base64.map((name) => ['row', name]) : []
  const nested = Array.isArray(base64Paths) ? base64Paths.filter((path) => Array.isArray(path)) : []
  return [...columns, ...nested]
}

/** Turns the texts that a printed line marks as base64 back into bytes. A declared type has done that already, or is meant to keep the text. */
export function restoreBytes(line: Row, row: Row, columns: readonly Column[] | undefined): Row {
  const isUntyped = (name: Value | undefined): boolean =>
    !columns ||
    columns.some(
      (column) =>
        column.name === name && containsType(column.type, ({ kind }) => kind === 'VARIANT'),
    )
  for (const [part, ...path] of markedPaths(line)) {
    if (part !== 'row' || path.length === 0 || !isUntyped(path[0])) continue
    const last = path.pop()!
    const holder = path.reduce<Value | undefined>(itemOf, row)
    const text = itemOf(holder, last)
    if (typeof text !== 'string') continue
    if (holder instanceof Map) holder.set(last, fromBase64(text))
    else setField(holder as Row, `${last as string}`, fromBase64(text))
  }
  return row
}

function itemOf(container: Value | undefined, step: Value): Value | undefined {
  if (container instanceof Map) return container.get(step)
  if (Array.isArray(container)) return typeof step === 'number' ? container[step] : undefined
  return isRow(container) ? (getField(container, `${step as string}`) as Value) : undefined
}

/** A key or a header's value, which a line has as text, as JSON or under a name that ends in `Base64`. */
export function bytesOf(holder: Row, name: string): Uint8Array | null {
  const base64 = holder[`${name}Base64`]
  if (typeof base64 === 'string') return fromBase64(base64)
  const value = holder[name] ?? null
  return value === null ? null : encodeUtf8(typeof value === 'string' ? value : stringify(value))
}

export function headersOf({ headers }: Row): Header[] {
  return (Array.isArray(headers) ? headers : []).flatMap((header) =>
    isRow(header) && typeof header.key === 'string'
      ? { key: header.key, value: bytesOf(header, 'value') }
      : [],
  )
}
