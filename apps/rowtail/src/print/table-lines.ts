import type { Change } from '@rowtail/core'
import { formatEpochMillis, safeText } from '@rowtail/core/internal'
import type { DecodedRecord } from '@rowtail/table'
import { alignColumns } from '../text/align-columns.js'
import { headersText, keyText, valueText } from '../text/value-text.js'

/** Further fields share one column, so that the output stays linear where each row brings a new name. */
const MOST_COLUMNS = 200
/** A longer cell is printed whole, and does not widen its column. */
const WIDEST_COLUMN = 120

/** Collects changes as aligned text. The header comes again whenever a column appears or widens. */
export class TableLines {
  private readonly names = new Set<string>()
  private readonly topics = new Set<string>()
  private readonly widths = new Map<string, number>()
  private pending: (readonly [DecodedRecord, Change])[] = []
  private header = ''
  private keyed = false
  private overflowing = false

  add(decoded: DecodedRecord, change: Change): void {
    for (const name in change.row) {
      if (this.names.size < MOST_COLUMNS) this.names.add(name)
      else this.overflowing ||= !this.names.has(name)
    }
    this.topics.add(decoded.record.topic)
    this.keyed ||= decoded.record.key !== null
    this.pending.push([decoded, change])
  }

  take(): string {
    if (this.pending.length === 0) return ''
    const columns = this.columns()
    const widths = columns.map(([id]) => this.widths.get(id) ?? 0)
    const titles = columns.map(([id]) => safeText(id.replace(/^field /, '')))
    const rows = this.pending.map((pair) => columns.map(([, cell]) => cell(...pair)))
    const lines = alignColumns([titles, ...rows], widths, WIDEST_COLUMN)
    columns.forEach(([id], index) => this.widths.set(id, widths[index]!))
    const repeated = lines[0] === this.header
    this.header = lines[0]!
    this.pending = []
    return `${lines.slice(Number(repeated)).join('\n')}\n`
  }

  private columns(): Column[] {
    const field = (name: string): Column => [
      `field ${name}`,
      (_, { row }) => (Object.hasOwn(row, name) ? valueText(row[name]!) : ''),
    ]
    const others: Column[1] = (_, { row }) => {
      const rest = Object.entries(row).filter(([name]) => !this.names.has(name))
      return rest.length > 0 ? valueText(new Map(rest)) : ''
    }
    const all: (Column | false)[] = [
      ['kind', (_, { kind }) => kind],
      this.topics.size > 1 && ['topic', ({ record }) => safeText(record.topic)],
      ['partition', ({ record }) => `${record.partition}`],
      ['offset', ({ record }) => `${record.offset}`],
      [
        'timestamp',
        ({ record }) => (record.timestamp === -1 ? '' : formatEpochMillis(record.timestamp)),
      ],
      this.keyed && ['key', (decoded) => keyText(decoded)],
      ...[...this.names].map(field),
      this.overflowing && ['other', others],
      ['headers', ({ record }) => headersText(record.headers)],
    ]
    return all.filter((column) => column !== false)
  }
}

type Column = readonly [id: string, cell: (decoded: DecodedRecord, change: Change) => string]
