import type { SqlType } from '@rowtail/core'
import { fit, join, span, type Text, widthOf } from '../../text/text.js'
import type { Line } from '../state/line.js'
import { messageCell, WIDEST_CELL } from './cells.js'
import {
  fieldColumn,
  headersColumn,
  keyColumn,
  pinnedColumns,
  type TableColumn,
} from './table-columns.js'

/** What the table is drawn from. */
export interface TableInput {
  readonly lines: readonly Line[]
  readonly fields: readonly (readonly [string, SqlType | undefined])[]
  readonly withTopic: boolean
  readonly withKey: boolean
  readonly withHeaders: boolean
  /** How many fields have scrolled out to the left. */
  readonly skipped: number
  readonly width: number
}

/** The drawn table, and how many columns did not fit at the right. */
export interface TableOutput {
  readonly header: Text
  readonly body: Text[]
  readonly beyond: number
}

interface Sized extends TableColumn {
  width: number
}

const GAP = span('  ')
const NARROWEST_TEXT = 14

/** Lays out the table. Columns only ever widen, so that a moving stream does not shake them. */
export class TableLayout {
  private readonly widest = new Map<string, number>()

  draw({
    lines,
    fields,
    withTopic,
    withKey,
    withHeaders,
    skipped,
    width,
  }: TableInput): TableOutput {
    const pinned = pinnedColumns(lines, width, withTopic).map((column) => this.measure(column))
    const pinnedWidth = total(pinned) - pinned.length
    const headers = this.measure(headersColumn(lines))
    if (!withHeaders) headers.width = 0
    const headersWanted = headers.width
    headers.width = Math.min(headers.width, NARROWEST_TEXT, Math.floor(width / 7))
    const room = Math.max(1, width - pinnedWidth - headers.width - GAP.text.length)

    const makers = [
      ...fields.map(
        ([name, type]) =>
          () =>
            fieldColumn(lines, name, type),
      ),
      ...(withKey ? [() => keyColumn(lines)] : []),
    ].slice(skipped)
    const middle: Sized[] = []
    let least = -GAP.text.length
    for (const make of makers) {
      const column = this.measure(make())
      least += narrowest(column) + GAP.text.length
      if (least > room && middle.length > 0) break
      middle.push(column)
    }
    shrink(middle, room)
    const spare = Math.max(0, room - total(middle) + GAP.text.length)
    const beyond = makers.length - middle.length
    const given = Math.min(spare, headersWanted - headers.width)
    headers.width += given
    const middleWidth = beyond > 0 ? room - given : room - spare

    const row = (cell: (column: Sized) => Text, message?: Text): Text => {
      const draw = (column: Sized): Text =>
        fit(cell(column), column.width, column.numeric ? 'right' : 'left')
      const rest = message ?? [
        ...fit(join(middle.map(draw), GAP), middleWidth),
        GAP,
        ...draw(headers),
      ]
      return fit([...join(pinned.map(draw), span(' ')), span(' '), ...rest], width)
    }
    return {
      header: row(({ title, id }) => [span(title, id.startsWith('field') ? 'bold' : 'dim')]),
      body: lines.map((line, i) =>
        row(({ cells }) => cells[i]!, line.row ? undefined : messageCell(line)),
      ),
      beyond,
    }
  }

  private measure(column: TableColumn): Sized {
    const seen = Math.max(
      this.widest.get(column.id) ?? 0,
      widthOf(column.title),
      ...column.cells.map(widthOf),
    )
    this.widest.set(column.id, seen)
    return { ...column, width: Math.min(seen, WIDEST_CELL) }
  }
}

function total(columns: readonly Sized[]): number {
  return columns.reduce((sum, { width }) => sum + width + GAP.text.length, 0)
}

/** Text may be cut to make room for more columns. Numbers and changed cells are kept whole. */
function narrowest({ numeric, width, cells }: Sized): number {
  const changed = cells.some((cell) => cell.length > 1)
  return Math.min(width, numeric ? 45 : changed ? 2 * NARROWEST_TEXT : NARROWEST_TEXT)
}

function shrink(columns: readonly Sized[], room: number): void {
  const floors = new Map(columns.map((column) => [column, Math.min(room, narrowest(column))]))
  for (let over = total(columns) - GAP.text.length - room; over > 0; over--) {
    const candidates = columns.filter((column) => column.width > floors.get(column)!)
    if (candidates.length === 0) return
    candidates.reduce((widest, column) => (column.width > widest.width ? column : widest)).width--
  }
}
