import { safeText } from '@rowtail/core/internal'
import { describePosition } from '@rowtail/reader/internal'
import { highlight, paragraphs, span, spread, type Text } from '../../text/text.js'
import { ColumnChoice } from '../columns/column-choice.js'
import { type Action, helpPage } from '../help/keys.js'
import { partitionsPage } from '../partitions/partitions-page.js'
import { recordPage } from '../record/record-page.js'
import type { Line } from '../state/line.js'
import type { RunningQuery } from '../state/running-query.js'
import { clamp, distance } from '../state/scroller.js'
import { hints } from './status.js'

export type PageName = 'record' | 'help' | 'columns' | 'partitions'

const TITLES = { record: '', help: 'Keys', columns: 'Columns', partitions: 'Partitions' }

/** The pages that open over the table. */
export class Pages {
  /** `undefined` while the table shows. */
  open: PageName | undefined
  readonly columns: ColumnChoice = new ColumnChoice()
  private top = 0
  private record: { line: Line; width: number; text: Text[] } | undefined

  /** Opens a page, or closes it if it is open. */
  toggle(page: PageName): void {
    this.open = this.open === page ? undefined : page
    this.top = 0
  }

  press(action: Action, { reader, scroller }: RunningQuery, height: number): void {
    const { open, columns } = this
    const by = distance(action === 'pause' ? 'pageDown' : action, height)
    if (action === 'open' || action === 'back') this.open = undefined
    else if (open === 'columns' && action === 'pause') columns.toggle(reader.fields)
    else if (open === 'columns') columns.move(reader.fields, by ?? 0)
    else if (by !== undefined) this.top = clamp(this.top + by, 0, Number.MAX_SAFE_INTEGER)
    else if (open === 'record' && (action === 'left' || action === 'right')) {
      scroller.move(reader.lines, action === 'left' ? -1 : 1)
      this.top = 0
    }
  }

  /** The page's heading, and as much of it as fits. */
  draw({ reader, scroller }: RunningQuery, width: number, height: number): Text[] {
    const { open = 'help', columns } = this
    const line = open === 'record' ? reader.lines.at(scroller.selected) : undefined
    const text = {
      record: () => (line ? this.recordText(line, width) : []),
      help: helpPage,
      columns: () => columns.page(reader.fields, width),
      partitions: () => [...partitionsPage(reader), ...paragraphs(reader.doubts, width, 'yellow')],
    }[open]()
    if (open === 'columns')
      this.top = clamp(this.top, columns.selected - height + 1, columns.selected)
    this.top = clamp(this.top, 0, text.length - height)
    const title = line ? safeText(describePosition(line.decoded.record)) : TITLES[open]
    const more = this.top + height < text.length ? 'more ↓ ' : ''
    return [
      highlight(spread([span(` ${title}`)], [span(more)], width)),
      ...text.slice(this.top, this.top + height),
    ]
  }

  hints(): Text {
    const own = {
      record: [
        ['←→', 'other records'],
        ['y', 'copy'],
      ],
      columns: [['Space', 'hide or show']],
    } as const
    return hints([
      ['↑↓', 'scroll'],
      ...(this.open === 'record' || this.open === 'columns' ? own[this.open] : []),
      ['Esc', 'back'],
      ['q', 'quit'],
    ])
  }

  private recordText(line: Line, width: number): Text[] {
    if (this.record?.line !== line || this.record.width !== width)
      this.record = { line, width, text: recordPage(line, width) }
    return this.record.text
  }
}
