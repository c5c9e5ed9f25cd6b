import {
  describeCoverage,
  describeLimits,
  lagOf,
  type Range,
  type Scan,
  type ScanRead,
} from '@rowtail/reader/internal'
import { reportNotice } from '../cli/report.js'
import { count, counted } from '../text/count.js'

/** Says what an answer was drawn from, wherever it may be taken for more than it is. */
export class Coverage {
  private readonly scan: Scan
  private readonly range: Range
  private readonly read: ScanRead
  private told = false

  constructor(scan: Scan, range: Range, read: ScanRead) {
    this.scan = scan
    this.range = range
    this.read = read
  }

  /** A read that follows has no end, so it tells once it has caught up. */
  afterBatch(found: number): void {
    const { read } = this
    if (
      !this.told &&
      (read.searches || read.selects) &&
      !this.range.until &&
      lagOf(read.stream.positions()) === 0n
    )
      this.tell(found)
  }

  /** `folded` says that the answer stands for a whole table. */
  tell(found: number, folded = false): void {
    const { scan, range, read } = this
    const positions = read.stream.positions()
    const byDefault = scan.startIsDefault && range.from.at === 'last'
    const cut = byDefault && read.recordCount >= range.from.count
    const partial = byDefault ? cut || range.partitions : describeLimits(range) !== ''
    this.told = true
    if (found === 0 || (cut && range.until) || (partial && (folded || read.searches))) {
      const answer = read.searches ? `${count(found)} found` : counted(found, 'row')
      const covered = describeCoverage(range, positions)
      const hint = cut ? '; --from earliest reads them all' : ''
      reportNotice(
        `${answer} in ${counted(read.recordCount, 'record')} of ${scan.source.title}: ${covered}${hint}`,
      )
    }
    const trimmed =
      folded && range.from.at === 'earliest' ? positions.find(({ start }) => start > 0n) : undefined
    if (trimmed)
      reportNotice(
        `${trimmed.topic} partition ${trimmed.partition} starts at offset ${trimmed.start}, so older records are no part of the answer`,
      )
    for (const warning of read.warnings()) reportNotice(warning)
  }
}
