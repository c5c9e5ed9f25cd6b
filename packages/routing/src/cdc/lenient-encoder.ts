import { formatColumns } from '@rowtail/core'
import {
  compileValueCheck,
  getField,
  isParseError,
  lazy,
  STRING,
  VARIANT,
} from '@rowtail/core/internal'
import type { CdcColumn, ChangeEvent } from './change-event.js'
import type { EventEncoder } from './event-encoder.js'

/**
 * A database holds values that its column's SQL type does not: a zero date, an infinity, a TIME of 838
 * hours. An event that has one is written with that column as text, or as it is.
 */
export function lenientEncoder(
  columns: readonly CdcColumn[],
  make: (columns: readonly CdcColumn[]) => EventEncoder,
  tell: (column: string, reason: string) => void,
): EventEncoder {
  const usual = make(columns)
  const checks = lazy(() => columns.map(({ type }) => compileValueCheck(type)))
  const others = new Map<string, EventEncoder>()

  function loosen(column: CdcColumn, index: number, { before, after }: ChangeEvent): CdcColumn {
    const values = [before, after].map((row) => (row && getField(row, column.name)) ?? null)
    try {
      values.forEach((value) => checks()[index]!(value))
      return column
    } catch (error) {
      if (!isParseError(error)) throw error
      tell(column.name, error.reason)
      const text = values.every((value) => value === null || typeof value === 'string')
      return { ...column, type: text ? STRING : VARIANT, default: undefined }
    }
  }

  return (event) => {
    try {
      return usual(event)
    } catch (error) {
      if (!isParseError(error)) throw error
      const loose = columns.map((column, index) => loosen(column, index, event))
      const id = formatColumns(loose)
      if (!others.has(id)) others.set(id, make(loose))
      return others.get(id)!(event)
    }
  }
}
