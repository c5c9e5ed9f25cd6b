import type { Change, Row } from '@rowtail/core'
import { safeText } from '@rowtail/core/internal'
import { Tally } from '@rowtail/inspect/internal'
import { stringify } from '@rowtail/json'
import type { DecodedRecord } from '@rowtail/table'
import { reportNotice } from '../cli/report.js'
import { alignColumns } from '../text/align-columns.js'
import { counted } from '../text/count.js'
import { valueText } from '../text/value-text.js'
import { pathsOfBytes } from './bytes-marks.js'
import { csvLine } from './csv-lines.js'
import type { Output, Printer } from './printer.js'

/** Counts equal rows, and prints them once all have been seen. */
export class CountLines implements Printer {
  private readonly tally = new Tally()
  private readonly output: Output
  private readonly most: number
  private others = 0

  constructor(output: Output, most: number = Infinity) {
    this.output = output
    this.most = most
  }

  add(_: DecodedRecord, { kind, row }: Change): void {
    if (kind !== '+I') this.others++
    this.tally.add(row)
  }

  take(): string {
    return ''
  }

  finish(): string {
    const results = this.tally.results()
    const names = [...new Set(results.flatMap(({ row }) => Object.keys(row)))]
    const unique = (name: string): string => (names.includes(name) ? unique(`_${name}`) : name)
    const title = unique('count')
    const rows = results
      .slice(0, this.most)
      .map(({ row, count }): Row => ({ ...row, [title]: count }))
    if (this.others > 0)
      reportNotice(
        `the counts include ${counted(this.others, 'change')} of updates and deletes; --state counts the rows that remain`,
      )
    const heading = [...names, title]
    const cells = rows.map((row) => heading.map((name) => row[name] ?? null))
    const lines =
      this.output === 'csv'
        ? [heading, ...cells].map(csvLine)
        : this.output === 'table'
          ? alignColumns([
              heading.map(safeText),
              ...cells.map((row) => row.map((value) => valueText(value))),
            ])
          : rows.map((row) => stringify(withBytesMarked(row, unique('base64Paths'))))
    return lines.map((line) => `${line}\n`).join('')
  }
}

/** Bytes and their base64 are counted apart, so their lines must differ too. */
function withBytesMarked(row: Row, title: string): object {
  const paths = pathsOfBytes(row, [])
  return paths.length === 0 ? row : { ...row, [title]: paths }
}
