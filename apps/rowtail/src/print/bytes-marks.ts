// JSON has no bytes, so they print as base64. Where no type says that a value is bytes, the line says it.
import { type Column, isRow, type Row, type SqlType, type Value } from '@rowtail/core'
import { isBinary, VARIANT } from '@rowtail/core/internal'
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

/** The type of what a container holds under a step. Where that is not known, it is VARIANT. */
function typeAt(type: SqlType, step: string | number): SqlType {
  if (type.kind === 'ARRAY') return type.element
  if (type.kind === 'MAP') return type.value
  const field = type.kind === 'ROW' ? type.fields.find(({ name }) => name === step) : undefined
  return field?.type ?? VARIANT
}

/** The paths of the bytes in a value that its type does not show to be bytes, each starting with `start`. */
export function pathsOfBytes(
  value: Value | undefined,
  start: Path,
  type: SqlType = VARIANT,
): Path[] {
  if (value instanceof Uint8Array) return isBinary(type) ? [] : [start]
  return entriesOf(value).flatMap(([step, item]) =>
    pathsOfBytes(item, [...start, step], typeAt(type, step)),
  )
}

function entriesOf(value: Value | undefined): [string | number, Value][] {
  if (Array.isArray(value)) return [...value.entries()]
  if (!(value instanceof Map)) return isRow(value) ? Object.entries(value) : []
  return [...value].map(([key, item]) => [typeof key === 'string' ? key : stringify(key), item])
}

export function bytesMarks(row: Row, columns: readonly Column[] = [], key?: Value): BytesMarks {
  const inRow = pathsOfBytes(row, ['row'], { kind: 'ROW', fields: columns, nullable: false })
  const isColumn = (path: Path): boolean => path.length === 2
  return {
    base64: inRow.filter(isColumn).map((path) => `${path[1]}`),
    base64Paths: [...inRow.filter((path) => !isColumn(path)), ...pathsOfBytes(key, ['key'])],
  }
}
