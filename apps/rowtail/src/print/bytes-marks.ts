// JSON has no bytes, so they print as base64. Where no type says that a value is bytes, the line says it.
import { type Column, isRow, type Row, type SqlType, type Value } from '@rowtail/core'
import { containsType } from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'

/** The names and the list indexes that lead to a value within a line. */
export type Path = readonly (string | number)[]

/** Which of a line's values are bytes. */
export interface BytesMarks {
  /** The row's own columns. */
  readonly base64: string[]
  /** Values further down, and those of the key. */
  readonly base64Paths: Path[]
}

const isUntyped = (type: SqlType): boolean => containsType(type, ({ kind }) => kind === 'VARIANT')

export function hasUntypedColumn(columns: readonly Column[] | undefined): boolean {
  return columns?.some(({ type }) => isUntyped(type)) ?? true
}

/** The paths of all the bytes in a value, each starting with `start`. */
export function pathsOfBytes(value: Value | undefined, start: Path): Path[] {
  if (value instanceof Uint8Array) return [start]
  if (Array.isArray(value))
    return value.flatMap((item, index) => pathsOfBytes(item, [...start, index]))
  const entries = value instanceof Map ? [...value] : isRow(value) ? Object.entries(value) : []
  return entries.flatMap(([key, item]) =>
    pathsOfBytes(item, [...start, typeof key === 'string' ? key : stringify(key)]),
  )
}

export function bytesMarks(
  row: Row,
  columns: readonly Column[] | undefined,
  key: Value | undefined,
): BytesMarks {
  const typed = new Set(columns?.filter(({ type }) => !isUntyped(type)).map(({ name }) => name))
  const untyped = Object.entries(row).filter(([name]) => !typed.has(name))
  const own = untyped.filter(([, value]) => value instanceof Uint8Array)
  const nested = untyped.filter(([, value]) => !(value instanceof Uint8Array))
  return {
    base64: own.map(([name]) => name),
    base64Paths: [
      ...nested.flatMap(([name, value]) => pathsOfBytes(value, ['row', name])),
      ...pathsOfBytes(key, ['key']),
    ],
  }
}
