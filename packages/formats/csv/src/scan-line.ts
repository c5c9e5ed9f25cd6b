import type { Column, Row, Value } from '@rowtail/core'
import {
  type ByteCursor,
  compileScan,
  decodeUtf8,
  generate,
  isText,
  rowLiteral,
  type ValueScan,
  textToValue,
} from '@rowtail/core/internal'
import type { CsvSettings } from './options.js'

/** Reads a message that is one ordinary line, or gives `undefined` for the thorough path to read. */
export type LineScan = (cursor: ByteCursor) => Row | undefined

/** The fast path: values come straight from bytes. It exists for scalars in one-byte dialects. */
export function compileLineScan(
  columns: readonly Column[],
  settings: CsvSettings,
): LineScan | undefined {
  const { fieldDelimiter, quoteCharacter = '', escapeCharacter = '', nullLiteral } = settings
  const marks = fieldDelimiter + quoteCharacter + escapeCharacter
  // A mark that could stand inside a number or a timestamp would be read as part of it.
  if (/[\w\0 .:+\-\r\n\x80-\uffff]/.test(marks) || settings.lineDelimiter || settings.trimSpaces)
    return
  if (columns.some(({ type }) => type.kind === 'ARRAY' || type.kind === 'ROW')) return undefined
  if (nullLiteral && /^(?:-?\d|true$|false$)/.test(nullLiteral)) return undefined

  const quote = quoteCharacter ? quoteCharacter.charCodeAt(0) : -1
  const scanText = textScan(settings, quote)
  const scans = columns.map(({ type }): ValueScan => {
    if (isText(type)) return scanText
    const scan = compileScan(type, 'CSV')
    const other = (cursor: ByteCursor): Value | undefined => {
      const text = scanText(cursor)
      if (typeof text !== 'string') return text
      try {
        return scan ? undefined : textToValue(text, type, 'CSV')
      } catch {
        return undefined
      }
    }
    return scan ? quotedOrBare(scan, quote, other) : other
  })
  const steps = scans.map(
    (_, index) => `
      const v${index} = scan${index}(cursor)
      if (v${index} === undefined) return
      ${index + 1 < scans.length ? `if (bytes[cursor.position++] !== ${fieldDelimiter.charCodeAt(0)}) return` : ''}`,
  )
  return generate<LineScan>(
    { scans },
    `${scans.map((_, index) => `const scan${index} = scans[${index}]`).join('\n')}
    return function scanLine(cursor) {
      const { bytes } = cursor
      ${steps.join('')}
      const rest = cursor.end - cursor.position
      if (rest !== 0 && !(rest === 1 && bytes[cursor.position] === 10)) return
      return ${rowLiteral(
        columns.map(({ name }) => name),
        (index) => `v${index}`,
      )}
    }`,
  )
}

function quotedOrBare(scan: ValueScan, quote: number, otherwise: ValueScan): ValueScan {
  return (cursor) => {
    const { bytes, position: start } = cursor
    if (bytes[start] !== quote) return scan(cursor) ?? otherwise(cursor)
    cursor.position++
    const value = scan(cursor)
    return bytes[cursor.position++] === quote ? value : undefined
  }
}

function textScan(settings: CsvSettings, quote: number): ValueScan {
  const { fieldDelimiter, escapeCharacter, nullLiteral, emptyStringAsNull } = settings
  const delimiter = fieldDelimiter.charCodeAt(0)
  const escape = escapeCharacter?.charCodeAt(0) ?? -1
  return (cursor) => {
    const { bytes, end } = cursor
    const quoted = bytes[cursor.position] === quote
    const start = quoted ? cursor.position + 1 : cursor.position
    const stop = quoted ? quote : delimiter
    let seen = 0
    let at = start
    for (; at < end; at++) {
      const byte = bytes[at]!
      if (byte === stop || (byte <= 13 && !quoted && (byte === 10 || byte === 13))) break
      if (byte === escape) return undefined
      seen |= byte
    }
    if (quoted && at >= end) return undefined
    cursor.position = quoted ? at + 1 : at
    const text = seen > 127 ? decodeUtf8(bytes, start, at) : cursor.ascii(start, at)
    if (at === start && emptyStringAsNull) return null
    return nullLiteral !== undefined && text === nullLiteral ? null : text
  }
}
