import { Doubts } from './doubts.js'
import type { RowChange, RowKey } from './row-changes.js'
import { happenedBefore, type Stamp, type StampedRecord } from './row-version.js'
import { TableState } from './table-state.js'

/** A change to a row, or else a truncate. */
interface Step {
  readonly source: StampedRecord
  readonly change?: readonly [RowChange, RowKey]
}

/**
 * The fold of one table, whose primary key may be learned late.
 *
 * Some producers name the key only in the table's definition. That record may stand in another partition,
 * and so be read after rows that are younger than it. Until any key is known, the steps are kept, and the
 * definition has them folded again.
 */
export class TableFold {
  /** The doubts that records raise whatever the key is. The state has its own. */
  readonly doubts: Doubts = new Doubts()
  state: TableState = new TableState()
  /** Whether the rows go by their records' keys. Those do as well as a definition, which is then not needed. */
  usesRecordKeys = false
  private keylessSteps: Step[] | undefined = []
  /** For each partition, its last change that went by named columns. */
  private readonly lastKeyed = new Map<number, { stamp: Stamp; names: readonly string[] }>()

  change(source: StampedRecord, change: RowChange, key: RowKey): void {
    const hasKey = key.names !== undefined || key.ofRecord !== undefined
    if (this.keylessSteps && hasKey) this.usesRecordKeys = key.names === undefined
    // Only a changelog has definitions.
    if (hasKey || !source.origin) this.keylessSteps = undefined
    this.keylessSteps?.push({ source, change: [change, key] })
    const { stamp, origin } = source
    if (key.names && origin && !origin.keyColumns)
      this.lastKeyed.set(stamp.partition, { stamp, names: key.names })
    this.state.change(source, change, key)
  }

  truncate(source: StampedRecord): void {
    this.keylessSteps?.push({ source })
    this.state.truncate(source)
  }

  /** Hears of a definition that names the primary key. */
  define({ decoded, stamp }: StampedRecord, names: readonly string[]): void {
    const wentByOtherKey = [...this.lastKeyed.values()].some(
      (last) => happenedBefore(stamp, last.stamp) && last.names.join() !== names.join(),
    )
    if (wentByOtherKey) this.doubts.note('lateKey', decoded.record)
    const steps = this.keylessSteps ?? []
    const isYounger = ({ source }: Step): boolean => happenedBefore(source.stamp, stamp) !== true
    if (!steps.some(isYounger)) return
    this.state = new TableState()
    this.keylessSteps = undefined
    for (const step of steps) {
      if (!step.change) {
        this.state.truncate(step.source)
        continue
      }
      const [change, key] = step.change
      this.state.change(step.source, change, isYounger(step) ? { ...key, names } : key)
    }
  }
}
