import type { Change, Value } from '@rowtail/core'
import { formatEpochMillis, getField, safeText } from '@rowtail/core/internal'
import type { DecodedRecord } from '@rowtail/table'
import { alignColumns } from '../text/align-columns.js'
import { headersText, valueText } from '../text/value-text.js'

/** Collects changes as aligned text. The header comes again whenever a column appears or widens. */
export class TableLines {
  private readonly names = new Set<string>()
  private readonly widths: number[] = []
  private pending: (readonly [DecodedRecord, Change])[] = []
  private header = ''

  add(decoded: DecodedRecord, change: Change): void {
    for (const name in change.row) this.names.add(name)
    this.pending.push([decoded, change])
  }

  take(): string {
    if (this.pending.length === 0) return ''
    const names = [...this.names]
    const rows = this.pending.map(([{ record }, { kind, row }]) => [
      kind,
      `${record.partition}`,
      `${record.offset}`,
      record.timestamp === -1 ? '' : formatEpochMillis(record.timestamp),
      ...names
        .map((name) => getField(row, name) as Value | undefined)
        .map((value) => (value === undefined ? '' : valueText(value))),
      headersText(record.headers, Infinity),
    ])
    const lines = alignColumns(
      [['kind', 'partition', 'offset', 'timestamp', ...names.map(safeText), 'headers'], ...rows],
      this.widths,
    )
    const repeated = lines[0] === this.header
    this.header = lines[0]!
    this.pending = []
    return `${lines.slice(Number(repeated)).join('\n')}\n`
  }
}
