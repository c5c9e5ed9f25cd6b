import type { Doubts } from './doubts.js'
import { happenedBefore, type RowVersion, type Stamp } from './row-version.js'
import { RowsByValue } from './rows-by-value.js'

/**
 * Old rows that only their values identify. One partition is read before another, so a row's removal
 * may come before the row, or take an equal row that an earlier removal turns out to need.
 */
export class Removals {
  /** Those that have matched no row. */
  private readonly owed = new RowsByValue()
  /** Those of them that were counted as a doubt. */
  private readonly doubted = new WeakSet<RowVersion>()
  private readonly removed = new RowsByValue()
  private readonly removalOf = new Map<RowVersion, RowVersion>()
  private readonly partitions = new Set<number>()
  /** Removals that took a row from before a column was added or dropped, which only their order makes sure. */
  private guesses: RowVersion[] = []
  private readonly doubts: Doubts

  constructor(doubts: Doubts) {
    this.doubts = doubts
  }

  /** Hears of each change to a table with no key. */
  seen({ partition }: Stamp): void {
    if (this.partitions.add(partition).size === 1) return
    for (const { decoded } of this.guesses) this.doubts.note('order', decoded.record)
    this.guesses = []
  }

  matched(version: RowVersion, removal: RowVersion): void {
    if (countValues(version) !== countValues(removal)) this.guesses.push(removal)
    this.removed.add(version)
    this.removalOf.set(version, removal)
  }

  /** Takes over a row from a later removal, and gives that one back to be matched anew. */
  displace(removal: RowVersion): RowVersion | undefined {
    const [version] = this.removed.find(removal.plain, removal.decoded.columns, (held) =>
      this.spans(held, removal),
    )
    const later = version && this.removalOf.get(version)
    if (version) this.matched(version, removal)
    return later
  }

  /** Gives back the later removals of rows that a truncate took first. */
  displaceAll(truncate: Pick<RowVersion, 'stamp'>): RowVersion[] {
    return [...this.removalOf].flatMap(([version, removal]) => {
      if (happenedBefore(truncate.stamp, version.stamp)) return []
      const later = this.spans(version, truncate)
      this.removed.delete(version)
      this.removalOf.delete(version)
      return later ? removal : []
    })
  }

  owe(removal: RowVersion, doubted: boolean): void {
    this.owed.add(removal)
    if (!doubted) return
    this.doubted.add(removal)
    this.doubts.note('unmatched', removal.decoded.record)
  }

  /** The removal from another partition that has taken this row already, if there is one. */
  repay(version: RowVersion): RowVersion | undefined {
    let first: RowVersion | undefined
    const follows = ({ stamp }: RowVersion): boolean =>
      happenedBefore(version.stamp, stamp) !== false
    for (const debt of this.owed.find(version.plain, version.decoded.columns, follows))
      if (!first || happenedBefore(debt.stamp, first.stamp)) first = debt
    if (!first) return undefined
    this.owed.delete(first)
    if (this.doubted.delete(first)) this.doubts.note('unmatched', first.decoded.record, -1)
    this.matched(version, first)
    return first
  }

  /** Whether a removed row was still there at the time of a change. */
  private spans(version: RowVersion, { stamp }: Pick<RowVersion, 'stamp'>): boolean {
    return (
      !happenedBefore(stamp, version.stamp) &&
      happenedBefore(stamp, this.removalOf.get(version)!.stamp) === true
    )
  }
}

function countValues({ plain }: RowVersion): number {
  return Object.values(plain).filter((value) => value !== null).length
}
