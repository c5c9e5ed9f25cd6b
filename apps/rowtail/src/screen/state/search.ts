import { RowtailError } from '@rowtail/core'
import { stringify } from '@rowtail/json'
import { parseFormula } from '@rowtail/sql'
import type { DecodedRecord } from '@rowtail/table'

/** Which records to show. */
export interface Search {
  /** A SQL condition. */
  readonly where?: string | undefined
  /** Text to find, in any letter case. */
  readonly text?: string | undefined
  readonly failuresOnly?: boolean | undefined
}

const LOOKS_LIKE_SQL =
  /[\w`'\])]\s*(?:[<>]=?|<>|!=)|\s=|=\s*['\d-]|\s(?:IS\s+(?:NOT\s+)?NULL|LIKE\s+'|IN\s*\(|BETWEEN\s.*\sAND\s)/i

/** Takes what was typed for a condition if it compares something, and else for plain text. Quotes force text. */
export function parseSearch(typed: string): Search {
  const text = typed.trim()
  if (/^"[^]*"$/.test(text)) return { text: text.slice(1, -1) }
  if (!LOOKS_LIKE_SQL.test(text)) return { text: text || undefined }
  try {
    parseFormula(text)
    return { where: text }
  } catch (error) {
    if (error instanceof RowtailError)
      throw error.with({
        position: undefined,
        hint: error.hint ?? 'Double quotes search for plain text.',
      })
    throw error
  }
}

const lenient = new TextDecoder()

/** Whether the text stands in a record's rows, its bytes or its headers. */
export function textFilter(text: string): (decoded: DecodedRecord) => boolean {
  const wanted = text.toLowerCase()
  const holds = (found: string): boolean => found.toLowerCase().includes(wanted)
  const inBytes = (bytes: Uint8Array | null): boolean =>
    bytes !== null && holds(lenient.decode(bytes))
  return ({ record, changes }) =>
    inBytes(record.value) ||
    inBytes(record.key) ||
    record.headers.some(({ key, value }) =>
      holds(`${key}=${lenient.decode(value ?? undefined)}`),
    ) ||
    changes.some(({ row }) => holds(stringify(row)))
}
