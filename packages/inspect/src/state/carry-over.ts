import type { Row, Value } from '@rowtail/core'
import { getField } from '@rowtail/core/internal'
import { isPlaceholder } from '@rowtail/reader/internal'
import type { Image } from './row-changes.js'
import type { RowVersion } from './row-version.js'

/**
 * The row after an update, with what its message left out taken from the earlier version: a
 * placeholder's value, and any column that `isUnchanged`.
 */
export function carryOver(
  after: Image,
  earlier: Image | undefined,
  isUnchanged?: (name: string) => boolean,
): Image {
  if (!earlier) return after
  const kept = Object.keys(earlier.plain).filter((name) =>
    Object.hasOwn(after.plain, name) ? isPlaceholder(after.plain[name]) : isUnchanged?.(name),
  )
  if (kept.length === 0) return after
  const merge = (fresh: Row, old: Row): Row => {
    // The columns keep their order.
    const order = Object.keys(old).filter(
      (name) => kept.includes(name) || Object.hasOwn(fresh, name),
    )
    return Object.fromEntries(
      [...new Set([...order, ...Object.keys(fresh)])].map((name) => [
        name,
        getField(kept.includes(name) && Object.hasOwn(old, name) ? old : fresh, name) as Value,
      ]),
    )
  }
  const plain = merge(after.plain, earlier.plain)
  return { plain, row: after.row === after.plain ? plain : merge(after.row, earlier.row) }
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

/**
 * Which absent columns an update left unchanged. Debezium's rows are whole. Maxwell may leave out NULLs,
 * but then names the column among the old values.
 */
export function unchangedTest(
  metadata: Row,
  before: Image | undefined,
): ((name: string) => boolean) | undefined {
  if ('source.properties' in metadata || !('ingestion-timestamp' in metadata)) return undefined
  return 'primary-keys' in metadata
    ? () => true
    : (name) => !before || !Object.hasOwn(before.plain, name)
}
