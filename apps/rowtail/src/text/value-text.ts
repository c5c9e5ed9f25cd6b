import type { Header, Value } from '@rowtail/core'
import { decodeUtf8, safeText, toHex } from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import type { DecodedRecord } from '@rowtail/table'

/** Text that reads like NULL, bytes or an escape is quoted, so that no two values look the same. */
function quotedIfNeeded(text: string): string {
  const misleading = /^(?:NULL|0x[\da-f]*…?|"[^]*"|)$|^\s|\s$|\\[nrtxu]/.test(text)
  return misleading ? `"${safeText(text.replaceAll('\\', '\\\\'))}"` : safeText(text)
}

/** A record's key on one line. It is empty where there is none. */
export function keyText({ key, bareKey, record }: DecodedRecord, most: number = Infinity): string {
  return key ? valueText(bareKey ?? key, most) : record.key ? bytesText(record.key, most) : ''
}

/** Bytes as text if they are printable text, else as hex. At most `most` bytes are shown. */
export function bytesText(bytes: Uint8Array, most: number = Infinity): string {
  const text = decodeUtf8(bytes)
  const printable = text !== undefined && !/[^\P{Cc}\t\n\r]/u.test(text)
  const shown = printable
    ? quotedIfNeeded(text.slice(0, most))
    : `0x${toHex(bytes.subarray(0, most))}`
  return (printable ? text.length : bytes.length) > most ? `${shown}…` : shown
}

/** A value on one line, safe for a terminal. NULL, `"NULL"` and `""` all look different. */
export function valueText(value: Value, most: number = Infinity): string {
  if (value === null) return 'NULL'
  if (value instanceof Uint8Array) {
    return `0x${toHex(value.subarray(0, most))}${value.length > most ? '…' : ''}`
  }
  const text = typeof value === 'object' ? stringify(value) : String(value)
  const shown = text.length > most ? `${text.slice(0, most)}…` : text
  return typeof value === 'string' ? quotedIfNeeded(shown) : safeText(shown)
}

/** `trace=abc retry=1`. */
export function headersText(headers: readonly Header[], most: number = Infinity): string {
  return headers
    .slice(0, most)
    .map(({ key, value }) => `${safeText(key)}=${value === null ? 'NULL' : bytesText(value, most)}`)
    .join(' ')
}
