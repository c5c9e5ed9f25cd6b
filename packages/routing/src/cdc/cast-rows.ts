import type { Row, Value } from '@rowtail/core'
import { RowtailError } from '@rowtail/core'
import { compileCast, timeZone } from '@rowtail/core/internal'
import type { CdcColumn } from './change-event.js'

/** Casts the columns that are written in another type than the table now has. A value that will not go stays. */
export function rowCast(
  incoming: readonly CdcColumn[],
  written: readonly CdcColumn[],
): ((row: Row) => Row) | undefined {
  const pairs = written.flatMap(({ name, type }) => {
    const from = incoming.find((column) => column.name === name)?.type
    return from && from.kind !== type.kind ? [{ name, from, type }] : []
  })
  if (pairs.length === 0) return undefined
  const casts = new Map<string, (value: Value) => Value>()
  return (row) => {
    const cast = { ...row }
    for (const { name, from, type } of pairs)
      try {
        if (!casts.has(name)) casts.set(name, compileCast(from, type, timeZone()))
        if (row[name] != null) cast[name] = casts.get(name)!(row[name])
      } catch (error) {
        if (!(error instanceof RowtailError)) throw error
      }
    return cast
  }
}
