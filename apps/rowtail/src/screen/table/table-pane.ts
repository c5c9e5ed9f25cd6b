import { describeCoverage } from '@rowtail/reader/internal'
import { counted } from '../../text/count.js'
import { highlight, paragraphs, span, type Text } from '../../text/text.js'
import type { ColumnChoice } from '../columns/column-choice.js'
import type { RunningQuery } from '../state/running-query.js'
import { TableLayout } from './table-layout.js'

/** The table of lines, and how far it has scrolled sideways. */
export class TablePane {
  private readonly layout = new TableLayout()
  private skipped = 0
  private beyond = 0
  private withKey = false
  private withHeaders = false
  private readonly topics = new Set<string>()

  scroll(by: -1 | 1): void {
    if (by < 0 ? this.skipped > 0 : this.beyond > 0) this.skipped += by
  }

  /** How many columns are out of sight on each side. */
  sideways(): Text {
    return [
      span(this.skipped > 0 ? ` ◂ ${this.skipped}` : '', 'cyan'),
      span(this.beyond > 0 ? ` ${this.beyond} more ▸` : '', 'cyan'),
    ]
  }

  /** The column names, and then the lines up to `end`. */
  draw(
    { reader, scroller, progress, query, cancelled, range }: RunningQuery,
    columns: ColumnChoice,
    end: number,
    width: number,
  ): Text[] {
    const all = reader.lines
    const lines = Array.from({ length: end - scroller.top }, (_, i) => all.at(scroller.top + i)!)
    this.withKey ||= lines.some(({ decoded }) => decoded.record.key !== null)
    this.withHeaders ||= lines.some(({ decoded }) => decoded.record.headers.length > 0)
    for (const { topic } of [
      ...reader.read.stream.positions(),
      ...lines.map(({ decoded }) => decoded.record),
    ])
      this.topics.add(topic)
    const { header, body, beyond } = this.layout.draw({
      lines,
      fields: columns.shownOf(reader.fields),
      withTopic: this.topics.size > 1,
      withKey: this.withKey && columns.shows('key'),
      withHeaders: this.withHeaders && columns.shows('headers'),
      skipped: this.skipped,
      width,
    })
    this.beyond = beyond
    if (lines.length > 0)
      return [
        header,
        ...body.map((text, index) =>
          index === scroller.selected - scroller.top ? highlight(text) : text,
        ),
      ]
    const covered = `${counted(reader.records, 'record')}: ${describeCoverage(range, reader.read.stream.positions())}`
    const none =
      query.search || query.key || query.failuresOnly || reader.read.searches
        ? `Nothing found${cancelled ? ' before the scan was cancelled' : ''} in ${covered}.`
        : reader.state === 'ended' || reader.records > 0
          ? `No rows in ${covered}.`
          : 'Waiting for records…'
    if (progress !== undefined) return [header, ...paragraphs(['Scanning…'], width, 'dim')]
    return [
      header,
      ...paragraphs([none], width, 'dim'),
      ...paragraphs(reader.doubts, width, 'yellow'),
    ]
  }
}
