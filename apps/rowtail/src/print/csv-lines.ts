import { type Change, encodeUtf8, type Value } from '@rowtail/core'
import { formatEpochMillis, getField, safeText, toBase64 } from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import type { DecodedRecord } from '@rowtail/table'
import { headersText, keyText } from '../text/value-text.js'

const FORMULA = /^[\s\p{Cc}]*[=+\-@＝＋－＠]|^[\t\r]/u
const NUMBER = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i
/** Where every row brings a new name, a column for each would make the output quadratic. */
const MOST_COLUMNS = 1000
const METADATA = ['topic', 'partition', 'offset', 'timestamp', 'headers']

/** NULL is an empty cell and an empty string is `""`. An apostrophe keeps a spreadsheet from running text. */
function cell(value: Value | undefined): string {
  if (value == null) return ''
  const text =
    value instanceof Uint8Array
      ? toBase64(value)
      : typeof value === 'object'
        ? stringify(value)
        : String(value)
  const whole = text.replace(/\p{Surrogate}/gu, safeText)
  const inert = FORMULA.test(whole) && !NUMBER.test(whole) ? `'${whole}` : whole
  return /^$|[",;\t\r\n]|^\s|\s$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert
}

export function csvLine(values: readonly (Value | undefined)[]): string {
  return values.map(cell).join(',')
}

/**
 * Collects changes as CSV with a header row. The header names the fields of the first chunk. Where
 * the columns are not declared, a last column holds any field that appears later, as JSON.
 */
export class CsvLines {
  private pending: (readonly [DecodedRecord, Change])[] = []
  private names: readonly string[] | undefined
  private readonly declared: readonly string[] | undefined

  private readonly withKey: boolean

  constructor(declared?: readonly string[], withKey = false) {
    this.withKey = withKey
    this.declared = declared
  }

  add(decoded: DecodedRecord, change: Change): void {
    this.pending.push([decoded, change])
  }

  /** Gives the lines added since the last call. */
  take(): Uint8Array {
    const { pending, declared } = this
    const lines: (Value | undefined)[][] = []
    this.pending = []
    if (!this.names && (declared || pending.length > 0)) {
      const fields =
        declared ??
        [...new Set(pending.flatMap(([, { row }]) => Object.keys(row)))].slice(0, MOST_COLUMNS)
      const unique = (name: string): string => (fields.includes(name) ? unique(`_${name}`) : name)
      lines.push([
        unique('kind'),
        ...fields,
        ...[...METADATA, ...(declared ? [] : ['other']), ...(this.withKey ? ['key'] : [])].map(
          unique,
        ),
      ])
      this.names = fields
    }
    const known = new Set(this.names)
    for (const [decoded, { kind, row }] of pending) {
      const { record } = decoded
      const others = Object.entries(row).filter(([name]) => !known.has(name))
      lines.push([
        // `+I` would be a formula, too.
        KINDS[kind],
        ...this.names!.map((name) => getField(row, name) as Value),
        ...[record.topic, record.partition, record.offset],
        record.timestamp === -1 ? null : formatEpochMillis(record.timestamp),
        headersText(record.headers) || null,
        ...(declared ? [] : [others.length > 0 ? new Map(others) : null]),
        ...(this.withKey ? [keyText(decoded) || null] : []),
      ])
    }
    return encodeUtf8(lines.map((line) => `${csvLine(line)}\n`).join(''))
  }
}

const KINDS = { '+I': 'INSERT', '-U': 'UPDATE_BEFORE', '+U': 'UPDATE_AFTER', '-D': 'DELETE' }
