// An update's new row may lack values that did not change. They are then taken from an earlier row.
import type { ChangeOrigin, Row, Value } from '@rowtail/core'
import { getField } from '@rowtail/core/internal'
import { isPlaceholder } from '@rowtail/debezium-json/internal'

/** Whether a column that an update's new row lacks has kept its value. */
export type UnchangedTest = (name: string) => boolean

/** The test for one update, whose own old row is `before`. It is `undefined` where a missing column is NULL. */
export function unchangedTest(
  origin: ChangeOrigin | undefined,
  before: Row | undefined,
): UnchangedTest | undefined {
  switch (origin?.omits) {
    case 'unchanged':
      return () => true
    case 'nulls-and-unchanged':
    case 'all-but-key':
      return (name) => !before || !Object.hasOwn(before, name)
    default:
      return undefined
  }
}

/** The columns of an earlier row that a new one takes over: those with a placeholder, and the unchanged ones. */
export function inheritedColumns(after: Row, earlier: Row, isUnchanged?: UnchangedTest): string[] {
  return Object.keys(earlier).filter((name) =>
    Object.hasOwn(after, name) ? isPlaceholder(after[name]) : isUnchanged?.(name),
  )
}

/** The new row with those columns from the earlier one. The columns keep their earlier order. */
export function inherit(after: Row, earlier: Row, inherited: readonly string[]): Row {
  if (inherited.length === 0) return after
  const earlierNames = Object.keys(earlier).filter(
    (name) => inherited.includes(name) || Object.hasOwn(after, name),
  )
  const valueOf = (name: string): Value => {
    const isInherited = inherited.includes(name) && Object.hasOwn(earlier, name)
    return getField(isInherited ? earlier : after, name) as Value
  }
  const names = new Set([...earlierNames, ...Object.keys(after)])
  return Object.fromEntries([...names].map((name) => [name, valueOf(name)]))
}
