import type { Change, Row } from '@rowtail/core'
import { type CodecContext, isParseError, noteSkippedMessage } from '@rowtail/core/internal'
import { type JsonOptions, readSettings } from './options.js'
import { openMessage } from './read/open-message.js'
import { wrongKind } from './read/read-scalar.js'
import { readUntyped, readUntypedRow } from './read/read-untyped.js'
import { compileRowReader } from './read/read-value.js'
import type { Reader } from './read/reader.js'
import { CLOSE_ARRAY, JsonScanner, OPEN_ARRAY, OPEN_OBJECT } from './read/scanner.js'

/** Decodes a message of one object, an array of them, or several of either in a row. */
export function compileDecoder(
  context: CodecContext,
  options: JsonOptions,
): (bytes: Uint8Array | null) => Change[] {
  const { columns } = context
  const scanner = new JsonScanner(context.numberMode)
  const notify = context.notices?.about()
  const readRow: Reader<Row> = columns
    ? compileRowReader(columns, { path: '', depth: 0 }, readSettings(context, options))
    : (scanner) => readUntypedRow(scanner, 0)

  function readItem(changes: Change[]): void {
    if (scanner.peek() === OPEN_OBJECT) changes.push({ kind: '+I', row: readRow(scanner) })
    else if (!columns) changes.push({ kind: '+I', row: { value: readUntyped(scanner, 1) } })
    else {
      const error = wrongKind(scanner, 'a JSON object')
      if (!options.ignoreParseErrors) throw error
      scanner.skipValue(1)
      noteSkippedMessage(notify, error)
    }
  }

  function readTopValue(changes: Change[]): void {
    if (scanner.peek() === OPEN_ARRAY) {
      if (!columns)
        notify?.('ARRAY_ROWS', 'the message is an array, and each element was read as a row')
      for (let more = scanner.open(CLOSE_ARRAY); more; more = scanner.next(CLOSE_ARRAY)) {
        readItem(changes)
      }
    } else if (options.decodeJsonParserEnabled || !scanner.acceptNull()) {
      const bare = scanner.peek() !== OPEN_OBJECT
      readItem(changes)
      // Without this, the text 2024-03-01 would be three numbers.
      if (bare && scanner.peek() > 32) throw scanner.malformed('the end of the value')
    }
  }

  function readRest(changes: Change[], first: boolean): Change[] {
    try {
      if (first) readTopValue(changes)
      for (scanner.skipSpace(); scanner.position < scanner.end; scanner.skipSpace()) {
        readTopValue(changes)
        notify?.('SEVERAL_ROWS', 'the message holds several JSON values', 'reads only the first')
      }
    } catch (error) {
      if (!options.ignoreParseErrors || changes.length === 0 || !isParseError(error)) throw error
      noteSkippedMessage(notify, error)
    }
    return changes
  }

  return (bytes) => {
    if (bytes === null || bytes.length === 0) return []
    if (!openMessage(scanner, bytes) && !options.decodeJsonParserEnabled) return []
    if (scanner.peek() !== OPEN_OBJECT) return readRest([], true)
    const changes: Change[] = [{ kind: '+I', row: readRow(scanner) }]
    return scanner.position === scanner.end ? changes : readRest(changes, false)
  }
}
