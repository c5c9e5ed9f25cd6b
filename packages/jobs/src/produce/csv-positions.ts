import { type Row, RowtailError, type Value } from '@rowtail/core'
import { getField } from '@rowtail/core/internal'

const isPositional = (names: readonly string[]): boolean =>
  names.every((name, index) => name === `f${index}`)

/**
 * A CSV record has no names, so with no declared columns each field must keep one place in every record.
 * The places are those of the header row, or else of the first row. This gives each row with its fields in them.
 */
export function csvPositions(header: readonly string[] | undefined): (row: Row) => Row {
  let known = header && new Set(header)
  return (row) => {
    const names = Object.keys(row)
    if (!known && isPositional(names)) return row
    const places = (known ??= new Set(names))
    const column = names.find((name) => !places.has(name))
    if (column !== undefined)
      throw new RowtailError(
        'INVALID_VALUE',
        'the first row had no such field, so it has no place',
        {
          column,
          hint: 'Declare the columns.',
        },
      )
    return Object.fromEntries(
      [...places].map((name, index) => [`f${index}`, (getField(row, name) ?? null) as Value]),
    )
  }
}
