import { type Column, encodeUtf8, type Row } from '@rowtail/core'
import { epochReader, isRow, textToValue, withPlainNumbers } from '@rowtail/core/internal'
import {
  compileReader,
  declaredImages,
  type FieldOverride,
  JsonScanner,
  OPEN_OBJECT,
  openMessage,
  type ReadSettings,
  readUntyped,
} from '@rowtail/json/internal'

const WRAPPER = /^\$(?:oid|date|number(?:Int|Long|Double|Decimal))$/

/** Reads an image that is a string of Extended JSON, as the MongoDB connector writes it. */
export function documentReader(
  columns: readonly Column[] | undefined,
  settings: ReadSettings,
): (text: string) => Row | null {
  const inner = new JsonScanner(settings.numberMode)
  const { row } = declaredImages(columns, settings, unwrapScalars(settings))
  const notify = columns && settings.notices?.about()
  return (text) => {
    openMessage(inner, encodeUtf8(text))
    notify?.(
      'LOGICAL_TYPE',
      'the row was read from a string of JSON',
      'fails on it',
      "Have Debezium's MongoDB connector unwrap its documents with ExtractNewDocumentState.",
    )
    return row(inner)
  }
}

/** A scalar column takes what stands inside `{"$numberLong": "1"}` and its like. */
function unwrapScalars(settings: ReadSettings): FieldOverride {
  return ({ type }, place) => {
    if (/^(?:ROW|MAP|MULTISET|ARRAY|VARIANT)$/.test(type.kind)) return undefined
    const readPlain = compileReader(type, place, settings)
    const fromMillis = epochReader({ kind: 'timestamp', unit: 3, instant: true }, type)
    return (scanner) => {
      const { position } = scanner
      if (scanner.peek() !== OPEN_OBJECT) return readPlain(scanner)
      let value = readUntyped(scanner, place.depth)
      while (isRow(value) && WRAPPER.test(Object.keys(value).join()))
        value = Object.values(value)[0]!
      value = withPlainNumbers(value)
      if (typeof value === 'object') {
        scanner.position = position
        return readPlain(scanner)
      }
      const text = String(value)
      return fromMillis && /^-?\d{1,18}$/.test(text)
        ? fromMillis(BigInt(text))
        : textToValue(text, type, 'ISO-8601')
    }
  }
}
