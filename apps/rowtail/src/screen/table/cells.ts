import { isDeepStrictEqual } from 'node:util'
import type { Value } from '@rowtail/core'
import { getField, safeText } from '@rowtail/core/internal'
import { describeEvent, describeFailure, describeNotice } from '@rowtail/reader/internal'
import { type Span, span, type Style, type Text } from '../../text/text.js'
import { bytesText, valueText } from '../../text/value-text.js'
import type { Line } from '../state/line.js'

/** No cell is wider, so longer values are cut before they are measured. */
export const WIDEST_CELL = 200

const SIGNS: Readonly<Record<Line['kind'], [string, Style]>> = {
  '+I': ['+I', 'green'],
  '-U': ['-U', 'yellow'],
  '+U': ['+U', 'yellow'],
  update: ['~U', 'yellow'],
  '-D': ['-D', 'red'],
  event: ['··', 'magenta'],
  failure: ['!!', 'red'],
}

/** The row kind, with an L where the row is late, or a star where the record has notices. */
export function signCell({ kind, decoded }: Line): Text {
  return [
    span(...SIGNS[kind]),
    decoded.late ? span('L', 'red') : span(decoded.notices.length > 0 ? '*' : ' ', 'yellow'),
  ]
}

/** A nested value may be megabytes, and is drawn in every frame. */
const spelled = new WeakMap<object, string>()

function valueSpan(value: Value, style?: Style): Span {
  if (value === null) return span('NULL', 'dim')
  if (typeof value !== 'object') return span(valueText(value, WIDEST_CELL), style)
  // The copy lets go of the whole text, which a slice would keep.
  if (!spelled.has(value)) spelled.set(value, structuredClone(valueText(value, WIDEST_CELL)))
  return span(spelled.get(value)!, style)
}

/** A field's value, as `old → new` where an update changed it. It is blank if the row lacks it. */
export function fieldCell({ row, before }: Line, name: string): Text {
  const value = (row && getField(row, name)) as Value | undefined
  if (value === undefined) return []
  const old = (before && getField(before, name)) as Value | undefined
  if (old === undefined || isDeepStrictEqual(old, value)) return [valueSpan(value)]
  return [valueSpan(old, 'dim'), span(' → ', 'yellow'), valueSpan(value, 'yellow')]
}

/** What stands in place of the fields, for a record with no row. */
export function messageCell({ decoded: { record, failure, event, notices } }: Line): Text {
  const bytes = failure?.part === 'key' || record.value === null ? record.key : record.value
  const preview = bytes ? bytesText(bytes, WIDEST_CELL) : ''
  if (failure) return [span(safeText(describeFailure(failure)), 'red'), span(`  ${preview}`, 'dim')]
  const what = event ? describeEvent(event) : notices[0] ? describeNotice(notices[0]) : 'no row'
  const showBytes = preview !== '' && (!event || event.type === 'tombstone')
  return [
    span(safeText(what.slice(0, 1000)), 'magenta'),
    span(showBytes ? `  ${preview}` : '', 'dim'),
  ]
}
