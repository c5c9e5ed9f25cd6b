import type { Row, Value } from '@rowtail/core'
import { getField } from '@rowtail/core/internal'
import { isAddedField, isPlaceholder } from '@rowtail/debezium-json/internal'
import { OPEN_OBJECT } from '@rowtail/json/internal'
import { documentIdOf } from '@rowtail/reader/internal'
import type { Image } from './row-changes.js'
import { happenedBefore, type Stamp, type StampedRecord } from './row-version.js'

/** The columns that a database's table has now, which its older rows may lack. */
export class ColumnHistory {
  /** Those of its newest row, where rows are whole. */
  private newest: { names: readonly string[]; stamp: Stamp } | undefined
  /** All so far, where a message may leave some out. */
  private readonly all = new Set<string>()

  learn({ plain: row, isUnwrapped }: Image, { decoded, origin, stamp }: StampedRecord): void {
    // Only JSON that describes its own columns is a table's row. Other topics may mix what they like.
    const isDescribed = decoded.columns !== undefined && decoded.record.value?.[0] === OPEN_OBJECT
    const isTableRow = origin ? documentIdOf(origin, row) === undefined : isUnwrapped || isDescribed
    if (!isTableRow) return
    const whole = origin ? origin.omits === 'nothing' : isUnwrapped
    if (!whole) for (const name in row) this.all.add(name)
    else if (!this.newest || !happenedBefore(stamp, this.newest.stamp))
      this.newest = { names: Object.keys(row), stamp }
  }

  /** A row with the table's columns. `onGap` hears of each value that no record gave. */
  complete(
    { row, plain, isUnwrapped }: Image,
    onGap: (column: string, why: 'absent' | 'placeholder') => void,
  ): Row {
    const names = this.newest?.names ?? [...this.all]
    const declared = row !== plain
    for (const name in row) if (isPlaceholder(row[name])) onGap(name, 'placeholder')
    const absent = names.filter(
      (name) =>
        !Object.hasOwn(plain, name) &&
        !(isUnwrapped && isAddedField(name)) &&
        (!declared || row[name] === null),
    )
    for (const name of absent) onGap(name, 'absent')
    if (
      declared ||
      (absent.length === 0 && (!this.newest || Object.keys(row).length === names.length))
    )
      return row
    return Object.fromEntries(names.map((name) => [name, (getField(row, name) ?? null) as Value]))
  }
}
