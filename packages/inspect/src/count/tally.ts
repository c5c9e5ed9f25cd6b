import type { Row } from '@rowtail/core'
import { checkUntyped, identityOf } from '@rowtail/core/internal'

/** Counts equal rows. It holds one of each in memory. */
export class Tally {
  private readonly counts = new Map<string, { row: Row; count: number }>()

  add(row: Row): void {
    const identity = identityOf(row)
    const known = this.counts.get(identity)
    if (known) known.count++
    // A copy, since bytes may be a view into a whole fetch.
    else this.counts.set(identity, { row: checkUntyped(row, 0) as Row, count: 1 })
  }

  /** The commonest first. Equal counts keep the order of first sight. */
  results(): { readonly row: Row; readonly count: number }[] {
    return [...this.counts.values()].sort((a, b) => b.count - a.count)
  }
}
