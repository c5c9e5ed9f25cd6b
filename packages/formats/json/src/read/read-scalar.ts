import { invalidValue, RowtailError, type SqlType, type Value } from '@rowtail/core'
import {
  compileScan,
  fitDecimal,
  fromUrlSafeBase64,
  isBinary,
  isNumeric,
  isText,
  type Notify,
  parseDecimal,
  stripZeros,
  textToValue,
} from '@rowtail/core/internal'
import { readCompactText } from './read-untyped.js'
import type { Place, Reader, ReadSettings } from './reader.js'
import { type JsonScanner, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from './scanner.js'

/** A reader for a type that is one JSON token: the usual spelling from bytes, any other via text. */
export function compileScalarReader(type: SqlType, place: Place, settings: ReadSettings): Reader {
  if (isText(type)) {
    const { depth } = place
    return (scanner) => {
      if (scanner.bytes[scanner.position] === QUOTE) return scanner.readString()
      return scanner.acceptNull() ? null : readCompactText(scanner, depth)
    }
  }
  const notify = settings.notices?.about(place.path)
  const thorough: Reader = (scanner) => readThoroughly(scanner, type, settings, notify)
  const scan = compileScan(type, settings.timestampStandard)
  if (!scan) return thorough
  const mayBeBare = isNumeric(type) || type.kind === 'BOOLEAN'
  return (scanner) => {
    const { bytes, position: start } = scanner
    if (bytes[start] === QUOTE) {
      scanner.position = start + 1
      const value = scan(scanner)
      if (value !== undefined && bytes[scanner.position++] === QUOTE) return value
    } else if (mayBeBare) {
      const value = scan(scanner)
      const next = bytes[scanner.position]!
      if (value !== undefined && next !== 46 && (next | 32) !== 101) return value
    }
    scanner.position = start
    return thorough(scanner)
  }
}

function readThoroughly(
  scanner: JsonScanner,
  type: SqlType,
  { timestampStandard, ignoreParseErrors }: ReadSettings,
  notify: Notify | undefined,
): Value {
  if (scanner.acceptNull()) return null
  const start = scanner.position
  const first = scanner.peek()
  if (first === OPEN_OBJECT || first === OPEN_ARRAY || (first !== QUOTE && isBinary(type))) {
    throw wrongKind(scanner, type)
  }
  const text = first === QUOTE ? scanner.readString() : wholeIfAllowed(scanner.readBareText(), type)
  // Under `ignore-parse-errors` Flink has an answer, NULL, and that is the one to give.
  const urlSafe =
    isBinary(type) && !ignoreParseErrors && /[-_]/.test(text) && fromUrlSafeBase64(text)
  if (urlSafe) {
    notify?.(
      'STORED_FORM',
      'the bytes are in the URL-safe alphabet of base64',
      'fails on it',
      "Have the producer use the standard alphabet, as with Debezium's binary.handling.mode=base64.",
    )
    return urlSafe
  }
  try {
    return textToValue(text, type, timestampStandard, notify)
  } catch (error) {
    throw atPosition(error, start)
  }
}

/** Flink takes `112.0` and `1e3` for INT and BIGINT. It also cuts `112.5`, which is refused here. */
function wholeIfAllowed(token: string, { kind }: SqlType): string {
  const parts = kind === 'INT' || kind === 'BIGINT' ? parseDecimal(token) : undefined
  if (!parts || stripZeros(parts).exponent < 0) return token
  return fitDecimal(parts, 40, 0) ?? token
}

/** The value at the cursor is of a kind that the type can never be read from. */
export function wrongKind(scanner: JsonScanner, type: SqlType | string): RowtailError {
  return invalidValue(type, scanner.describeValue(), undefined, { position: scanner.position })
}

/** Gives an error about a value the position where that value starts. */
export function atPosition(error: unknown, position: number): unknown {
  const unplaced = error instanceof RowtailError && error.position === undefined
  return unplaced ? error.with({ position }) : error
}
