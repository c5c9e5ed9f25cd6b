import { getField } from '@rowtail/core/internal'
import { inherit, inheritedColumns, type UnchangedTest } from '@rowtail/reader/internal'
import type { Image } from './row-changes.js'
import type { RowVersion } from './row-version.js'

/**
 * The row after an update, with what its message left out taken from the earlier version: a
 * placeholder's value, and any column that `isUnchanged`.
 */
export function carryOver(
  after: Image,
  earlier: Image | undefined,
  isUnchanged?: UnchangedTest,
): Image {
  const inherited = earlier ? inheritedColumns(after.plain, earlier.plain, isUnchanged) : []
  return earlier ? withColumnsOf(after, earlier, inherited) : after
}

/** The row after a write to a wide-column store, in which NULL stands for a cell that was not touched. */
export function carryOverCells(after: Image, earlier: Image): Image {
  const untouched = Object.keys(earlier.plain).filter((name) => getField(after.plain, name) == null)
  return withColumnsOf(after, earlier, untouched)
}

function withColumnsOf(after: Image, earlier: Image, inherited: readonly string[]): Image {
  if (inherited.length === 0) return after
  const plain = inherit(after.plain, earlier.plain, inherited)
  const row = after.row === after.plain ? plain : inherit(after.row, earlier.row, inherited)
  return { row, plain, isUnwrapped: after.isUnwrapped }
}

/** A version with what it inherits from the rows that it was before its key changed. */
export function withInherited(version: RowVersion): Image {
  let image: Image = version
  const seen = new Set([version])
  for (let at = version.former?.(); at && !seen.has(at); at = at.former?.()) {
    image = carryOver(image, at)
    seen.add(at)
  }
  return image
}
