import type { SqlType, Value } from '@rowtail/core'
import {
  formatEpochMillis,
  getField,
  isNumeric,
  safeText,
  typeOfValue,
} from '@rowtail/core/internal'
import { span, type Text } from '../../text/text.js'
import { headersText, keyText } from '../../text/value-text.js'
import type { Line } from '../state/line.js'
import { fieldCell, signCell, WIDEST_CELL } from './cells.js'

/** One column of the table, with its cells for the visible lines. */
export interface TableColumn {
  /** Distinct for every column, whatever the fields are called. */
  readonly id: string
  readonly title: string
  readonly cells: readonly Text[]
  /** Numbers stand to the right, and are the last to be cut. */
  readonly numeric: boolean
}

function metadataColumn(title: string, texts: readonly string[], numeric = false): TableColumn {
  return {
    id: `metadata ${title}`,
    title,
    cells: texts.map((text) => [span(text, 'dim')]),
    numeric,
  }
}

/** The columns that stay at the left. */
export function pinnedColumns(
  lines: readonly Line[],
  width: number,
  withTopic: boolean,
): TableColumn[] {
  const records = lines.map(({ decoded }) => decoded.record)
  return [
    { id: 'kind', title: '', cells: lines.map(signCell), numeric: false },
    ...(withTopic
      ? [
          metadataColumn(
            'topic',
            records.map(({ topic }) => safeText(topic)),
          ),
        ]
      : []),
    metadataColumn(
      width < 110 ? 'p' : 'partition',
      records.map(({ partition }) => `${partition}`),
      true,
    ),
    metadataColumn(
      'offset',
      records.map(({ offset }) => `${offset}`),
      true,
    ),
    timeColumn(
      records.map(({ timestamp }) => timestamp),
      width,
    ),
  ]
}

/** A narrow screen leaves out the date, while all its lines share one, or else the milliseconds. */
function timeColumn(timestamps: readonly number[], width: number): TableColumn {
  const full = timestamps.map((millis) =>
    millis === -1 ? '' : formatEpochMillis(millis).replace('T', ' ').slice(0, -1),
  )
  if (width >= 140) return metadataColumn('timestamp (UTC)', full)
  const oneDay = full.every((text) => text.slice(0, -12) === full[0]!.slice(0, -12))
  if (oneDay)
    return metadataColumn(
      'time (UTC)',
      full.map((text) => text.slice(-12)),
    )
  return metadataColumn(
    'date (UTC)',
    full.map((text) => text.slice(-18, -4)),
  )
}

export function fieldColumn(
  lines: readonly Line[],
  name: string,
  type: SqlType | undefined,
): TableColumn {
  const holdsNumber = ({ row }: Line): boolean =>
    row !== undefined && isNumeric(typeOfValue((getField(row, name) ?? null) as Value))
  return {
    id: `field ${name}`,
    title: safeText(name),
    cells: lines.map((line) => fieldCell(line, name)),
    numeric: type ? isNumeric(type) : lines.some(holdsNumber),
  }
}

export function keyColumn(lines: readonly Line[]): TableColumn {
  const texts = lines.map(({ decoded }) => keyText(decoded, WIDEST_CELL))
  return metadataColumn('key', texts)
}

export function headersColumn(lines: readonly Line[]): TableColumn {
  return metadataColumn(
    'headers',
    lines.map(({ decoded }) => headersText(decoded.record.headers, 60)),
  )
}
