import type { Row, Value } from '@rowtail/core'
import { stringify } from '@rowtail/json'

/** Bytes and their base64 spell the same JSON, and are different values. */
function identityOf(value: Value): string {
  return `${value instanceof Uint8Array ? 'x' : ''}${stringify(value)}`
}

/** Counts equal rows. It holds one of each in memory. */
export class Tally {
  private readonly counts = new Map<string, { row: Row; count: number }>()

  add(row: Row): void {
    const identity = Object.entries(row)
      .map(([name, value]) => stringify(name) + identityOf(value))
      .join()
    const known = this.counts.get(identity)
    if (known) known.count++
    // A copy, since bytes may be a view into a whole fetch.
    else
      this.counts.set(identity, {
        row: Object.fromEntries(
          Object.entries(row).map(([name, value]) => [
            name,
            value instanceof Uint8Array ? Uint8Array.from(value) : value,
          ]),
        ),
        count: 1,
      })
  }

  /** The commonest first. Equal counts keep the order of first sight. */
  results(): { readonly row: Row; readonly count: number }[] {
    return [...this.counts.values()].sort((a, b) => b.count - a.count)
  }
}
