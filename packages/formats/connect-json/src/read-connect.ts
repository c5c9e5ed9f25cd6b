import { type Column, invalidValue, type SqlType, type Value } from '@rowtail/core'
import {
  bitsToValue,
  checkDecimalSize,
  decimalReader,
  epochReader,
  formatShape,
  fromBase64,
  isBinary,
  isEpoch,
  isNumeric,
  isRow,
  isText,
  type Logical,
  logicalType,
  readUnscaled,
  scanLong,
  showText,
  showValue,
  VARIANT,
} from '@rowtail/core/internal'
import {
  arrayReader,
  atPosition,
  compileReader,
  compileRowReader,
  declaredImages,
  describedImages,
  describedReader,
  elementPlace,
  type FieldOverride,
  forgive,
  type ImageReader,
  type JsonScanner,
  mapReader,
  nullableObject,
  OPEN_OBJECT,
  type Place,
  QUOTE,
  type Reader,
  type ReadSettings,
  readUntyped,
  strictly,
} from '@rowtail/json/internal'
import { columnsOf, type ConnectSchema } from './connect-schema.js'

/** Images as the declared columns, or else as those that these fields of a schema describe. */
export function connectImages(
  fields: ConnectSchema['fields'],
  columns: readonly Column[] | undefined,
  settings: ReadSettings,
): ImageReader {
  if (columns) return declaredImages(columns, settings, connectOverride(fields, settings, false))
  return describedImages(
    columnsOf(fields),
    settings,
    connectOverride(fields, strictly(settings), true),
  )
}

/** Reads one value that stands alone. `described` says that its column's type came from the schema. */
export function connectReader(
  schema: ConnectSchema,
  column: Column,
  settings: ReadSettings,
  described: boolean,
): Reader {
  const place = { path: column.name, depth: 2 }
  const override = connectOverride(
    new Map([[column.name, schema]]),
    described ? strictly(settings) : settings,
    described,
  )
  if (described) return describedReader(column, place, settings, override)
  return override(column, place) ?? compileReader(column.type, place, settings)
}

/** Reads each field by what its schema says it means. `described` columns came from that schema. */
function connectOverride(
  fields: ConnectSchema['fields'],
  settings: ReadSettings,
  described: boolean,
): FieldOverride {
  function readerFor(
    schema: ConnectSchema | undefined,
    type: SqlType,
    place: Place,
  ): Reader | undefined {
    if (!schema) return undefined
    if (type.kind === 'VARIANT' && !described)
      return connectReader(schema, { name: place.path, type: schema.type }, settings, true)
    if (schema.logical) return logicalReader(schema.logical, type, place, settings, described)
    if (schema.pair && type.kind === 'VARIANT') return pairsReader(schema.pair, place, settings)
    if (schema.text && isBinary(type)) return textAsBytes(type, place, settings)
    if (type.kind === 'ROW') {
      return nullableObject(
        type,
        compileRowReader(
          type.fields,
          place,
          settings,
          connectOverride(schema.fields, settings, described),
        ),
      )
    }
    if (type.kind !== 'ARRAY' && type.kind !== 'MAP') return undefined
    const inside = elementPlace(place)
    const readInner = readerFor(
      schema.inner,
      type.kind === 'MAP' ? type.value : type.element,
      inside,
    )
    return (
      readInner &&
      (type.kind === 'MAP' ? mapReader : arrayReader)(type, forgive(readInner, inside, settings))
    )
  }
  return ({ name, type }, place) => readerFor(fields.get(name), type, place)
}

function pairsReader(pair: readonly ConnectSchema[], place: Place, settings: ReadSettings): Reader {
  const list = { kind: 'ARRAY', element: VARIANT, nullable: true } as const
  const sides = pair.map((side) =>
    connectReader(side, { name: elementPlace(place).path, type: side.type }, settings, true),
  )
  let side = 0
  const readPair = arrayReader(list, (scanner) => sides[Math.min(side++, 1)]!(scanner))
  const readPairs = arrayReader(list, (scanner) => ((side = 0), readPair(scanner)))
  return (scanner) =>
    scanner.peek() === OPEN_OBJECT ? readUntyped(scanner, place.depth) : readPairs(scanner)
}

/** Flink CDC writes plain numbers and text under the same schema names, so the token decides. */
function logicalReader(
  logical: Logical,
  type: SqlType,
  place: Place,
  settings: ReadSettings,
  described: boolean,
): Reader | undefined {
  // Flink has no connect-json, so no job counts on the stored form there, and nothing differs.
  const inFlink = settings.format !== 'connect-json'
  const asText =
    isText(type) && (!inFlink || logical.kind === 'variable-decimal') && logical.kind !== 'bits'
  const stored = storedForm(
    logical,
    asText ? logicalType(logical) : type,
    place.depth,
    described || asText,
  )
  const readPlain = compileReader(type, place, settings)
  const notify = inFlink ? settings.notices?.about(place.path) : undefined
  if (!stored) {
    if (!isText(type) || !notify || logical.kind === 'text') return undefined
    const found = `a STRING shows the stored form of this ${logical.kind}, as in Flink; declare it as ${formatShape(logicalType(logical))} or VARIANT`
    return (scanner) =>
      scanner.acceptNull() ? null : (notify('STORED_FORM', found), readPlain(scanner))
  }
  const found = `the value was read as the ${logical.kind.replace('variable-', '')} that its schema describes`
  return (scanner) => {
    const { position } = scanner
    if (!stored.starts(scanner.peek())) return readPlain(scanner)
    try {
      const value = stored.read(scanner)
      notify?.('LOGICAL_TYPE', found, 'ignores the schema, and fails or misreads it')
      return value
    } catch (error) {
      throw atPosition(error, position)
    }
  }
}

/** A string's schema does not say whether its bytes are in hex or in base64, which Flink assumes. */
function textAsBytes(type: SqlType, place: Place, settings: ReadSettings): Reader {
  const readPlain = compileReader(type, place, settings)
  const notify = settings.notices?.about(place.path)
  return (scanner) => {
    const { position } = scanner
    const text = scanner.peek() === QUOTE ? scanner.readString() : ''
    if (text.length % 2 === 0 && /^[\da-f]+$/i.test(text)) {
      if (text.length % 4 !== 0) {
        notify?.('LOGICAL_TYPE', 'the string was read as hex', 'fails on it')
        return Uint8Array.from(text.match(/../g)!, (pair) => parseInt(pair, 16))
      }
      notify?.(
        'AMBIGUOUS_BYTES',
        `the string ${showText(text)} was read as base64, as in Flink, but may be hex; if binary.handling.mode is hex, declare the column as STRING`,
      )
    }
    scanner.position = position
    return readPlain(scanner)
  }
}

interface StoredForm {
  starts(firstByte: number): boolean
  read(scanner: JsonScanner): Value
}

/** How Connect stores the logical type, if the column asks for its meaning and not for what is stored. */
function storedForm(
  logical: Logical,
  type: SqlType,
  depth: number,
  described: boolean,
): StoredForm | undefined {
  if (isEpoch(logical)) {
    const convert = epochReader(logical, type, described)
    return (
      convert && {
        starts: (byte) => byte === 45 || (byte >= 48 && byte <= 57),
        read: (scanner) => convert(readCount(scanner, type)),
      }
    )
  }
  const toNumber = decimalReader(type)
  const fromBytes = (text: Value | undefined, scale: number): Value => {
    const bytes = base64(text, type)
    checkDecimalSize(bytes.length, scale)
    return toNumber(readUnscaled(bytes, 0, bytes.length), scale)
  }
  const quoted = (byte: number): boolean => byte === QUOTE
  if (logical.kind === 'decimal' && isNumeric(type)) {
    return { starts: quoted, read: (scanner) => fromBytes(scanner.readString(), logical.scale) }
  }
  if (logical.kind === 'variable-decimal' && (described || isNumeric(type))) {
    return {
      starts: (byte) => byte === OPEN_OBJECT,
      read(scanner) {
        const parts = readUntyped(scanner, depth)
        if (isRow(parts) && Number.isInteger(parts.scale))
          return fromBytes(parts.value, parts.scale as number)
        throw invalidValue(type, 'an object', "which has no whole 'scale'")
      },
    }
  }
  if (logical.kind === 'bits' && (isNumeric(type) || type.kind === 'BOOLEAN')) {
    return {
      starts: quoted,
      read: (scanner) => bitsToValue(base64(scanner.readString(), type), type),
    }
  }
  return undefined
}

function base64(text: Value | undefined, type: SqlType): Uint8Array {
  const bytes = typeof text === 'string' ? fromBase64(text) : undefined
  if (bytes) return bytes
  throw invalidValue(type, showValue(text), 'which is not the base64 that its schema promises')
}

function readCount(scanner: JsonScanner, type: SqlType): number | bigint {
  const { position } = scanner
  const count = scanLong(scanner)
  const next = scanner.peek()
  if (count !== undefined && next !== 46 && (next | 32) !== 101) {
    return scanner.position - position < 16 ? Number(count) : count
  }
  scanner.position = position
  const text = scanner.readBareText()
  // The fast reader leaves out the least of all.
  if (text === '-9223372036854775808') return BigInt(text)
  throw invalidValue(type, text.slice(0, 60), 'which is not a 64-bit count')
}
