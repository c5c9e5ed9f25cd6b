import { safeText } from '@rowtail/core/internal'
import type { TopicDetails } from '@rowtail/kafka/internal'
import { describePosition } from '@rowtail/reader/internal'
import { highlight, paragraphs, span, spread, type Text } from '../../text/text.js'
import type { Poll } from '../app/poll.js'
import { ColumnChoice } from '../columns/column-choice.js'
import { type Action, helpPage } from '../help/keys.js'
import { partitionsPage } from '../partitions/partitions-page.js'
import { RecordPage } from '../record/record-page.js'
import { SchemaSubjects } from '../record/schema-subjects.js'
import type { RunningQuery } from '../state/running-query.js'
import { clamp, distance } from '../state/scroller.js'
import { topicLines } from '../topics/topic-page.js'
import type { Hints } from './status.js'

export type PageName = 'record' | 'help' | 'columns' | 'partitions'

const TITLES = {
  record: 'Waiting for the record…',
  help: 'Keys',
  columns: 'Columns',
  partitions: 'Partitions',
}

// prettier-ignore
const HINTS: Readonly<Record<PageName, Hints>> = {
  record: [['←→', 'other records'], ['Space', 'fold'], ['/', 'find'], ['=', 'filter'], ['y', 'copy'], ['Esc', 'back'], ['?', 'keys']],
  columns: [['↑↓', 'scroll'], ['Space', 'hide or show'], ['Esc', 'back'], ['q', 'quit']],
  help: [['↑↓', 'scroll'], ['Esc', 'back'], ['q', 'quit']],
  partitions: [['↑↓', 'scroll'], ['Esc', 'back'], ['q', 'quit']],
}

/** The pages that open over the table. */
export class Pages {
  readonly columns: ColumnChoice = new ColumnChoice()
  /** The topic's own details, while the page of partitions shows them. */
  details: Poll<TopicDetails> | undefined
  private page: Exclude<PageName, 'record'> | undefined
  /** The other pages open over the record's, and return to it. */
  private onRecord = false
  private tree: RecordPage | undefined
  private top = 0
  private readonly subjects: SchemaSubjects

  /** `onChange` hears that a page has something new to show. */
  constructor(onChange: () => void) {
    this.subjects = new SchemaSubjects(onChange)
  }

  /** `undefined` while the table shows. */
  get open(): PageName | undefined {
    return this.page ?? (this.onRecord ? 'record' : undefined)
  }

  get hints(): Hints {
    return HINTS[this.open!]
  }

  /** Opens a page, or closes it if it is open. */
  toggle(page: PageName): void {
    if (page === 'record') [this.onRecord, this.tree] = [!this.onRecord, undefined]
    else this.page = this.page === page ? undefined : page
    this.top = 0
  }

  /** The page of the selected record, if that is what shows. */
  record({ line }: RunningQuery): RecordPage | undefined {
    if (this.open !== 'record' || !line) return undefined
    this.tree ??= new RecordPage(line.whole ?? line, this.subjects)
    this.tree.show(line.whole ?? line)
    return this.tree
  }

  press(action: Action, running: RunningQuery, height: number): void {
    const { open, columns } = this
    const { fields } = running.reader
    const by = distance(action === 'pause' ? 'pageDown' : action, height)
    if (action === 'open' || action === 'back') this.toggle(open!)
    else if (open === 'record') this.record(running)?.press(action, height)
    else if (open === 'columns' && action === 'pause') columns.toggle(fields)
    else if (open === 'columns') columns.move(fields, by ?? 0)
    else if (by !== undefined) this.top = clamp(this.top + by, 0, Number.MAX_SAFE_INTEGER)
  }

  /** The page's heading, and as much of it as fits. */
  draw(running: RunningQuery, width: number, height: number): Text[] {
    const { open = 'help', columns, details } = this
    const { reader } = running
    const heading = (title: string, note = ''): Text =>
      highlight(spread([span(` ${title}`)], [span(note)], width))
    const record = this.record(running)
    if (record)
      return [
        heading(safeText(describePosition(record.line.decoded.record))),
        ...record.pane.draw(width, height),
      ]
    const text = {
      record: () => [],
      help: () => helpPage(this.onRecord ? 'record' : 'topic'),
      columns: () => columns.page(reader.fields, width),
      partitions: () => [
        ...partitionsPage(reader),
        ...paragraphs(reader.doubts, width, 'yellow'),
        ...(details ? [[], ...topicLines(details, width)] : []),
      ],
    }[open]()
    if (open === 'columns')
      this.top = clamp(this.top, columns.selected - height + 1, columns.selected)
    this.top = clamp(this.top, 0, text.length - height)
    return [
      heading(TITLES[open], this.top + height < text.length ? 'more ↓ ' : ''),
      ...text.slice(this.top, this.top + height),
    ]
  }
}
