import type { Change, Row } from '@rowtail/core'
import { restoreExactNumbers, withPlainNumbers } from '@rowtail/core/internal'
import type { Reader } from '../read/reader.js'

/**
 * Keeps exact numbers from a format's `read`, which may be a user's code. It is given rows with the values that
 * a public codec has, and the numbers are put back into the changes that it makes of them.
 */
export class NumberShield {
  /** The rows of the current message, in the order in which they were read. */
  private rows: { readonly plain: Row; readonly exact: Row }[] = []
  private hasExactNumbers = false

  /** Starts on a message. */
  reset(): void {
    if (this.rows.length > 0) this.rows = []
    this.hasExactNumbers = false
  }

  /** The same reader of rows, giving plain values. */
  around(read: Reader<Row | null>): Reader<Row | null> {
    return (scanner) => {
      const { exactNumberCount } = scanner
      const exact = read(scanner)
      if (!exact || !scanner.numberMode) return exact
      const holdsOne = scanner.exactNumberCount > exactNumberCount
      const plain = holdsOne ? withPlainNumbers(exact) : exact
      this.hasExactNumbers ||= holdsOne
      this.rows.push({ plain, exact })
      return plain
    }
  }

  restore(changes: Change[]): Change[] {
    if (!this.hasExactNumbers) return changes
    // A row that `read` made itself is taken for a merge, in which a later row's fields replace an earlier one's.
    const merged: Row = Object.fromEntries(this.rows.flatMap(({ exact }) => Object.entries(exact)))
    return changes.map(({ kind, row }) => {
      const source = this.rows.find(({ plain }) => plain === row)?.exact ?? merged
      return { kind, row: restoreExactNumbers(row, source) as Row }
    })
  }
}
