import type { Change } from '@rowtail/core'
import {
  ByteCursor,
  type CodecContext,
  isParseError,
  noteSkippedMessage,
} from '@rowtail/core/internal'
import { compileLineDecoder } from './decode-fields.js'
import type { CsvSettings } from './options.js'
import { compileLineScan } from './scan-line.js'
import { LineSplitter, malformed } from './split-line.js'

/** Decodes a message of one or more lines. */
export function compileDecoder(
  { columns, notices }: CodecContext,
  settings: CsvSettings,
): (bytes: Uint8Array | null) => Change[] {
  const cursor = new ByteCursor()
  const splitter = new LineSplitter(cursor, settings)
  const scanLine = columns && compileLineScan(columns, settings)
  const decodeLine = compileLineDecoder(columns, settings, notices)
  const notify = notices?.about()

  function readLines(): Change[] {
    const changes: Change[] = []
    // With one column, an empty first line is a row that holds one empty field.
    for (let count = 0; splitter.findLine(count > 0 || columns?.length !== 1); count++) {
      if (count === 1)
        notify?.('SEVERAL_ROWS', 'the message holds several lines', 'reads only the first')
      let split = false
      try {
        const line = splitter.readLine()
        split = true
        changes.push({ kind: '+I', row: decodeLine(line) })
      } catch (error) {
        if (!settings.ignoreParseErrors || !isParseError(error)) throw error
        noteSkippedMessage(notify, error)
        if (!split) splitter.skipLine()
      }
    }
    return changes
  }

  return (bytes) => {
    if (bytes === null) return []
    cursor.load(bytes)
    const first = cursor.bytes[0]!
    const start = first === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0
    if (scanLine && first > 13 && start === 0 && !(settings.allowComments && first <= 35)) {
      const row = scanLine(cursor)
      if (row) return [{ kind: '+I', row }]
    }
    if (bytes.length === 0) {
      // Flink writes a lone NULL or empty string as no bytes at all.
      if (columns?.length !== 1) throw malformed('the message is empty', 0)
      notify?.(
        'EMPTY_AS_NULL',
        'the empty message was read as one empty field',
        'fails on it',
        'Have the producer write "" for an empty field that stands alone.',
      )
      return [{ kind: '+I', row: decodeLine({ fields: [''] }) }]
    }
    cursor.position = start
    const changes = readLines()
    if (
      (changes.length === 0 && !settings.ignoreParseErrors) ||
      (columns?.length !== 1 && (first === 10 || first === 13))
    ) {
      notify?.('BLANK_LINE', 'the message starts with no data', 'fails on it')
    }
    return changes
  }
}
