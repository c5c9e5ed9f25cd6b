import type { Column, Row } from '@rowtail/core'
import { getField } from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'

/** A column of a captured table. */
export interface CdcColumn extends Column {
  /** As it is to stand in an embedded schema. */
  readonly default?: boolean | number | bigint | string | undefined
}

/** One change to one row. Columns that differ from the table's last event are a schema change. */
export interface ChangeEvent {
  /** `table`, `schema.table` or `namespace.schema.table`, in parts. */
  readonly table: readonly string[]
  /** Pass the same array for as long as the schema stays the same. */
  readonly columns: readonly CdcColumn[]
  readonly primaryKey?: readonly string[] | undefined
  /** An update has both images, a delete has `before`, and an insert has `after`. */
  readonly before?: Row | undefined
  readonly after?: Row | undefined
}

/** An update of the primary key is a delete under the old key and an insert under the new. */
export function splitKeyChange<Event extends ChangeEvent>(event: Event): Event[] {
  const { before, after, primaryKey = [] } = event
  const differs = (name: string): boolean => {
    const [old, fresh] = [getField(before!, name), getField(after!, name)]
    return old !== fresh && stringify(old) !== stringify(fresh)
  }
  return before &&
    after &&
    primaryKey.some(differs) &&
    primaryKey.every((name) => getField(before, name) != null)
    ? [
        { ...event, after: undefined },
        { ...event, before: undefined },
      ]
    : [event]
}
