import { type Columns, parseColumns, type Row } from '@rowtail/core'
import { lazy } from '@rowtail/core/internal'
import { generateMembersReader, type MemberPlan } from '../read/generate-members-reader.js'
import { KeyIndex } from '../read/key-index.js'
import { openMessage } from '../read/open-message.js'
import { fieldsReader } from '../read/read-fields.js'
import { wrongKind } from '../read/read-scalar.js'
import { compileRowReader } from '../read/read-value.js'
import type { Reader } from '../read/reader.js'
import { JsonScanner, OPEN_OBJECT, QUOTE } from '../read/scanner.js'

/** A reader for an envelope's members, listed in their usual order. An absent one is `undefined`. */
export function compileEnvelopeReader<T extends object>(
  members: { readonly [Name in keyof T]: Reader<T[Name]> },
  depth: number,
): Reader<Partial<T>> {
  const names = Object.keys(members)
  const plan: MemberPlan = {
    names,
    readers: Object.values(members),
    keys: new KeyIndex(names),
    skip: (scanner) => scanner.skipValue(depth + 1),
    onRepeat() {},
    // Errors name a column of the table, not its place in the envelope.
    locate: (error) => error,
  }
  const literal = `{${names.map((name, index) => `${JSON.stringify(name)}:v${index}`).join()}}`
  const readFields = lazy(() => fieldsReader(plan))
  const read =
    generateMembersReader<Partial<T>>(plan, literal) ??
    ((scanner) =>
      Object.fromEntries(readFields()(scanner).map((value, i) => [names[i], value])) as Partial<T>)
  return (scanner) => {
    if (scanner.peek() === OPEN_OBJECT) return read(scanner)
    throw wrongKind(scanner, 'a JSON object')
  }
}

/** Moves past a member, and gives its position so that it can be read later. NULL gives `undefined`. */
export function bookmark(scanner: JsonScanner): number | undefined {
  if (scanner.acceptNull()) return undefined
  const { position } = scanner
  scanner.skipValue(2)
  return position
}

/** Reads a member that was bookmarked, and comes back. */
export function readAt<T>(
  scanner: JsonScanner,
  position: number | undefined,
  read: Reader<T>,
): T | undefined {
  if (position === undefined) return undefined
  const resume = scanner.position
  scanner.position = position
  const value = read(scanner)
  scanner.position = resume
  return value
}

export function readWord(scanner: JsonScanner): string | null {
  if (scanner.peek() === QUOTE) return scanner.readString()
  if (scanner.acceptNull()) return null
  throw wrongKind(scanner, 'a string')
}

/**
 * Reads some members of a whole message, off the fast path and on a scanner of its own. A member of
 * the wrong kind is NULL, since metadata must not fail a row.
 */
export function looseReader(members: Columns): (bytes: Uint8Array) => Row {
  const scanner = new JsonScanner()
  const reader = lazy(() =>
    compileRowReader(
      parseColumns(members),
      { path: '', depth: 0 },
      {
        format: 'json',
        timestampStandard: 'SQL',
        ignoreParseErrors: true,
        failOnMissingField: false,
        notices: undefined,
      },
    ),
  )
  return (bytes) => {
    openMessage(scanner, bytes)
    return reader()(scanner)
  }
}
