import { safeText } from '@rowtail/core/internal'
import type { Refusal } from '@rowtail/sql'
import { alignColumns } from '../text/align-columns.js'

/** A title over aligned rows, unless there are none. */
export function section(title: string, rows: readonly (readonly string[])[]): string[] {
  return rows.length === 0
    ? []
    : [title, ...alignColumns(rows.map((row) => row.map(safeText))).map((line) => `  ${line}`)]
}

export function refusalSection(refusals: readonly Refusal[]): string[] {
  return section(
    'Flink would refuse it',
    refusals.map(({ column, reason, fix }) => [
      `${column === undefined ? '' : `column ${column}: `}${reason}. ${fix}`,
    ]),
  )
}

export const oneLine = (text: string): string => text.replace(/\s+/g, ' ')
