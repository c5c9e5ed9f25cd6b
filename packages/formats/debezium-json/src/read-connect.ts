import { invalidValue, type SqlType, type Value } from '@rowtail/core'
import {
  bitsToValue,
  checkDecimalSize,
  decimalReader,
  epochReader,
  fromBase64,
  isEpoch,
  isNumeric,
  isRow,
  type Logical,
  readUnscaled,
  scanLong,
  showValue,
} from '@rowtail/core/internal'
import {
  arrayReader,
  atPosition,
  compileReader,
  compileRowReader,
  elementPlace,
  type FieldOverride,
  forgive,
  type JsonScanner,
  mapReader,
  nullableObject,
  OPEN_OBJECT,
  type Place,
  QUOTE,
  type Reader,
  type ReadSettings,
  readUntyped,
} from '@rowtail/json/internal'
import type { ConnectSchema } from './connect-schema.js'

/** Reads each field by what its schema says it means. `described` columns came from that schema. */
export function connectOverride(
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
    if (schema.logical) return logicalReader(schema.logical, type, place, settings, described)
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

/** Flink CDC writes plain numbers and text under the same schema names, so the token decides. */
function logicalReader(
  logical: Logical,
  type: SqlType,
  place: Place,
  settings: ReadSettings,
  described: boolean,
): Reader | undefined {
  const stored = storedForm(logical, type, place.depth, described)
  if (!stored) return undefined
  const readPlain = compileReader(type, place, settings)
  const notify = settings.notices?.about(place.path)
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
    const convert = epochReader(logical, type)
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
  throw invalidValue(type, scanner.describeValue(), 'which is not a 64-bit count')
}
