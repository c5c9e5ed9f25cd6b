import { formatType, type Row, type Value } from '@rowtail/core'
import {
  findInvalidUtf8,
  formatEpochMillis,
  formatUuid,
  getField,
  safeText,
  toHex,
} from '@rowtail/core/internal'
import { describeEvent, describeFailure, describeNotice } from '@rowtail/reader/internal'
import { count } from '../../text/count.js'
import { fit, join, span, type Style, type Text, widthOf, wrap } from '../../text/text.js'
import { bytesText, valueText } from '../../text/value-text.js'
import type { Line } from '../state/line.js'
import { hexDump } from './hex-dump.js'

/** Longer values are cut, since wrapping megabytes would stall the screen. */
const LONGEST_VALUE = 20_000

type Cell = readonly [text: string, style?: Style | undefined]

/** Everything about one line's record, as the lines of a page. */
export function recordPage(line: Line, width: number): Text[] {
  const { record, failure, event, notices, key } = line.decoded
  const section = (title: string, body: readonly Text[]): Text[] =>
    body.length === 0 ? [] : [[span(title, 'bold')], ...body, []]
  const paragraphs = (texts: readonly string[], style: Style): Text[] =>
    grid(
      texts.map((text) => [[safeText(text.slice(0, LONGEST_VALUE)), style]]),
      width,
    )
  const bytesSection = (part: 'key' | 'value', title: string): Text[] => {
    const bytes = record[part]
    if (!bytes) return []
    const marked = failure?.part === part ? failure.error.position : undefined
    return section(`${title} (${count(bytes.length)} bytes)`, hexDump(bytes, width, marked))
  }
  const time = record.timestamp === -1 ? 'none' : formatEpochMillis(record.timestamp)
  const metadata: [string, string][] = [
    ['topic', safeText(record.topic)],
    ['partition', `${record.partition}`],
    ['offset', `${record.offset}`],
    ['timestamp', `${time} (${record.timestampType})`],
    ['leader epoch', `${record.leaderEpoch ?? 'NULL'}`],
    ['key', key ? valueText(line.decoded.bareKey ?? key, LONGEST_VALUE) : bytesCell(record.key)[0]],
  ]
  const valueBytes = bytesSection('value', 'Value')
  return [
    ...section('Failure', paragraphs(failure ? [describeFailure(failure)] : [], 'red')),
    ...(failure ? valueBytes : []),
    ...section('Event', paragraphs(event ? [describeEvent(event)] : [], 'magenta')),
    ...section('Notices', paragraphs(notices.map(describeNotice), 'yellow')),
    ...section(line.before ? 'Update' : `Row ${line.kind}`, grid(fieldRows(line), width)),
    ...section(
      'Metadata',
      grid(
        metadata.map(([name, text]) => [[name, 'cyan'], [text]]),
        width,
      ),
    ),
    ...section(
      'Headers',
      grid(
        record.headers.map(({ key, value }) => [[safeText(key), 'cyan'], headerCell(value)]),
        width,
      ),
    ),
    ...bytesSection('key', 'Key'),
    ...(failure ? [] : valueBytes),
  ]
}

function bytesCell(bytes: Uint8Array | null): Cell {
  return bytes === null ? ['NULL', 'dim'] : [bytesText(bytes, LONGEST_VALUE)]
}

/** A header that is not text is shown in hex, with what its length suggests. */
function headerCell(bytes: Uint8Array | null): Cell {
  if (
    !bytes ||
    (bytes.every((byte) => byte >= 9) && findInvalidUtf8(bytes, 0, bytes.length) === bytes.length)
  )
    return bytesCell(bytes)
  const hex = `0x${toHex(bytes.subarray(0, LONGEST_VALUE / 2))}`
  const name = ({ 1: 'byte', 2: 'short', 4: 'int', 8: 'long' } as Record<number, string>)[
    bytes.length
  ]
  if (name)
    return [`${BigInt.asIntN(bytes.length * 8, BigInt(hex))} as a big-endian ${name} (${hex})`]
  return [bytes.length === 16 ? `${formatUuid(bytes)} as a UUID` : hex]
}

function fieldRows({ row, before, decoded: { columns } }: Line): Cell[][] {
  if (!row) return []
  const cell = (source: Row, name: string): Cell => {
    const value = getField(source, name) as Value | undefined
    return value === undefined
      ? ['']
      : [valueText(value, LONGEST_VALUE), value === null ? 'dim' : undefined]
  }
  const names = new Set([
    ...(columns ?? []).map(({ name }) => name),
    ...Object.keys({ ...row, ...before }),
  ])
  const rows = [...names].map((name): Cell[] => {
    const type = columns?.find((column) => column.name === name)?.type
    const label: Cell[] = [
      [safeText(name), 'cyan'],
      [type ? safeText(formatType(type)) : '', 'dim'],
    ]
    const now = cell(row, name)
    if (!before) return [...label, now]
    const old = cell(before, name)
    return old[0] === now[0]
      ? [...label, old, [''], now]
      : [...label, old, ['→', 'yellow'], [now[0], 'yellow']]
  })
  return before ? [[[''], [''], ['before', 'dim'], [''], ['after', 'dim']], ...rows] : rows
}

/** Aligns cells in columns. The widest columns give way, and their cells wrap. */
function grid(rows: readonly (readonly Cell[])[], width: number): Text[] {
  const widths = (rows[0] ?? []).map((_, i) =>
    rows.reduce((widest, row) => Math.max(widest, widthOf(row[i]![0].slice(0, width))), 0),
  )
  const used = (): number => widths.reduce((sum, cells) => sum + (cells && cells + 2), 0)
  while (used() > Math.max(width, 20)) widths[widths.indexOf(Math.max(...widths))]!--
  return rows.flatMap((row) => {
    const wrapped = row.map(([text], i) => wrap(text, widths[i]!))
    return Array.from({ length: Math.max(...wrapped.map((lines) => lines.length)) }, (_, line) => {
      const cells = row.map(([, style], i) =>
        fit([span(wrapped[i]![line] ?? '', style)], widths[i]!),
      )
      return [
        span('  '),
        ...join(
          cells.filter((_, i) => widths[i]! > 0),
          span('  '),
        ),
      ]
    })
  })
}
