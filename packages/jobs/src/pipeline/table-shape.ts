import {
  type Change,
  type ChangeOrigin,
  formatColumns,
  type Row,
  type SqlType,
  type Value,
} from '@rowtail/core'
import { asExactNumber, getField, isNumeric, VARIANT } from '@rowtail/core/internal'
import { typeAsWritten } from '@rowtail/reader/internal'
import type { CdcColumn } from '@rowtail/routing'
import type { DecodedRecord } from '@rowtail/table'

/** The widest DECIMAL that Flink has. A narrower one might not hold the next message's value. */
const DECIMAL_PRECISION = 38

/** A source table's columns, as its messages describe them, or else as their values suggest. */
export class TableShape {
  private columns: readonly CdcColumn[] = []
  private spelled = ''
  private described: DecodedRecord['columns']

  get names(): string[] {
    return this.columns.map(({ name }) => name)
  }

  /** The columns for a message's changes. It gives the same array for as long as they stay the same. */
  learn(
    changes: readonly Change[],
    columns: DecodedRecord['columns'],
    origin: ChangeOrigin | undefined,
  ): readonly CdcColumn[] {
    if (columns && columns === this.described) return this.columns
    this.described = columns
    const fresh = columns
      ? columns.map((column) => withDetails(column, origin))
      : this.guess(changes, hasWholeRow(changes, origin) ? [] : this.names)
    const spelled = formatColumns(fresh)
    if (spelled !== this.spelled) {
      this.columns = fresh
      this.spelled = spelled
    }
    return this.columns
  }

  /** A row with each number that kept its spelling in the form that its column's type has. */
  typed(row: Row): Row {
    if (!Object.values(row).some(asExactNumber)) return row
    const convert = (name: string, value: Value): Value => {
      const exact = asExactNumber(value)
      const type = this.columns.find((column) => column.name === name)?.type
      if (!exact || !type || !isNumeric(type)) return value
      return type.kind === 'DOUBLE' ? Number(exact) : exact.toString()
    }
    return Object.fromEntries(
      Object.entries(row).map(([name, value]) => [name, convert(name, value)]),
    )
  }

  private guess(changes: readonly Change[], kept: readonly string[]): CdcColumn[] {
    const names = new Set([...kept, ...changes.flatMap(({ row }) => Object.keys(row))])
    return [...names].map((name) => {
      const earlier = this.columns.find((column) => column.name === name)?.type
      const values = changes.map(({ row }) => (getField(row, name) ?? null) as Value)
      return { name, type: nextType(earlier, values) }
    })
  }
}

/** Only a whole row shows that a column is gone. Many producers' deletes hold no more than the key. */
function hasWholeRow(changes: readonly Change[], origin: ChangeOrigin | undefined): boolean {
  if (origin?.omits === 'nulls') return false
  return changes.some(
    ({ kind }) => kind === '+I' || (kind === '+U' && origin?.omits !== 'unchanged'),
  )
}

/** A column's type after these values. A DOUBLE stays one when some of its values are whole. */
function nextType(earlier: SqlType | undefined, values: readonly Value[]): SqlType {
  const type = typeAsWritten(values)
  if (!type) return earlier ?? VARIANT
  if (type.kind === 'DECIMAL') return { ...type, precision: DECIMAL_PRECISION }
  const areDoubles = values.every((value) => value === null || typeof value === 'number')
  return earlier?.kind === 'DOUBLE' && areDoubles ? earlier : type
}

function withDetails(column: CdcColumn, origin: ChangeOrigin | undefined): CdcColumn {
  const { comment, default: fallback } = origin?.columnDetails?.get(column.name) ?? {}
  return { ...column, ...(comment !== undefined && { comment }), default: fallback }
}
