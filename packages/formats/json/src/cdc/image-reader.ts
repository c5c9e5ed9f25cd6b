import type { Column, Row, Value } from '@rowtail/core'
import { isParseError, setField } from '@rowtail/core/internal'
import { nullableObject } from '../read/read-container.js'
import { readUntyped, readUntypedRow } from '../read/read-untyped.js'
import { compileFieldsReader, compileReader, compileRowReader } from '../read/read-value.js'
import type { FieldOverride, Place, Reader, ReadSettings } from '../read/reader.js'
import { CLOSE_OBJECT } from '../read/scanner.js'

/** Reads the row images of one table. */
export interface ImageReader {
  readonly columns: readonly Column[] | undefined
  /** A whole row, or NULL. */
  readonly row: Reader<Row | null>
  /** Only the fields that are there, for images that list what changed. */
  readonly partial: Reader<Row | null>
}

const PLACE = { path: '', depth: 2 }
const image = <T>(read: Reader<T>): Reader<T | null> =>
  nullableObject('a row, as a JSON object', read)

/** Images as declared columns, or as plain JSON values where there are none. */
export function declaredImages(
  columns: readonly Column[] | undefined,
  settings: ReadSettings,
  override?: FieldOverride,
): ImageReader {
  if (!columns) {
    const read = image((scanner) => readUntypedRow(scanner, PLACE.depth))
    return { columns, row: read, partial: read }
  }
  const readFields = compileFieldsReader(columns, PLACE, settings, override)
  return {
    columns,
    row: image(compileRowReader(columns, PLACE, settings, override)),
    partial: image((scanner) => {
      const row: Row = {}
      readFields(scanner).forEach(
        (value, i) => value !== undefined && setField(row, columns[i]!.name, value),
      )
      return row
    }),
  }
}

/**
 * Images as the columns that the message itself describes. Nobody chose those types, so a value that
 * does not fit, or a field that is not described, stays as it was written.
 */
export function describedImages(
  columns: readonly Column[],
  given: ReadSettings,
  override?: FieldOverride,
): ImageReader {
  const settings = strictly(given)
  const readWhole = compileRowReader(
    columns,
    PLACE,
    { ...settings, failOnUnknownField: true },
    override,
  )
  const inside = { path: '', depth: PLACE.depth + 1 }
  const readers = new Map(
    columns.map((column) => [
      column.name,
      describedReader(column, { ...inside, path: column.name }, given, override),
    ]),
  )
  const readPlain: Reader = (scanner) => readUntyped(scanner, inside.depth)

  const readEach: Reader<Row> = (scanner) => {
    const row: Row = {}
    for (let more = scanner.open(CLOSE_OBJECT); more; more = scanner.next(CLOSE_OBJECT)) {
      const name = scanner.readKey()
      setField(row, name, (readers.get(name) ?? readPlain)(scanner))
    }
    return row
  }
  return { columns, row: image(orElse(readWhole, readEach)), partial: image(readEach) }
}

/** Reads a value as the type that its message describes, or else as it was written. */
export function describedReader(
  column: Column,
  place: Place,
  given: ReadSettings,
  override?: FieldOverride,
): Reader {
  return orElse<Value>(
    override?.(column, place) ?? compileReader(column.type, place, strictly(given)),
    (scanner) => readUntyped(scanner, place.depth),
    (reason) => given.notices?.about(place.path)('AS_WRITTEN', `kept as written: ${reason}`),
  )
}

/** The settings for types that nobody chose: a misfit is for the caller to handle, and is no notice. */
export function strictly(settings: ReadSettings): ReadSettings {
  return { ...settings, ignoreParseErrors: false, notices: undefined, isDescribed: true }
}

/** Reads the value a second way where the first cannot. */
export function orElse<T>(
  first: Reader<T>,
  second: Reader<T>,
  onSecond?: (reason: string) => void,
): Reader<T> {
  return (scanner) => {
    const { position } = scanner
    try {
      return first(scanner)
    } catch (error) {
      if (!isParseError(error)) throw error
      scanner.position = position
      onSecond?.(error.reason)
      return second(scanner)
    }
  }
}
