import { RowtailError, type SqlType, type Value } from '@rowtail/core'
import {
  entryTypes,
  isText,
  noteSkippedValue,
  type Notify,
  unsupportedType,
  within,
} from '@rowtail/core/internal'
import { wrongKind } from './read-scalar.js'
import type { Place, Reader, ReadSettings } from './reader.js'
import {
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  type JsonScanner,
} from './scanner.js'

export function elementPlace({ path, depth }: Place): Place {
  return { path: `${path}[]`, depth: depth + 1 }
}

/** JSON's keys are text, so a map's must be too. Gives the type of its values. */
export function checkMapType(
  type: Parameters<typeof entryTypes>[0],
  path: string,
  format: string,
): SqlType {
  const [key, value] = entryTypes(type)
  if (isText(key)) return value
  throw unsupportedType(format, type, path, 'Its keys must be STRING.')
}

/** Under `ignore-parse-errors`, makes a value that does not fit its type NULL. */
export function forgive(read: Reader, { path, depth }: Place, settings: ReadSettings): Reader {
  if (!settings.ignoreParseErrors) return read
  const notify = settings.notices?.about(path)
  return (scanner) => {
    const start = scanner.position
    try {
      return read(scanner)
    } catch (error) {
      if (!(error instanceof RowtailError) || error.code !== 'INVALID_VALUE') throw error
      scanner.position = start
      scanner.skipValue(depth)
      return noteSkippedValue(notify, error)
    }
  }
}

/** Adds NULL, and the error for other kinds of value, to a reader of objects. */
export function nullableObject<T>(type: SqlType | string, read: Reader<T>): Reader<T | null> {
  return (scanner) => {
    if (scanner.peek() === OPEN_OBJECT) return read(scanner)
    if (scanner.acceptNull()) return null
    throw wrongKind(scanner, type)
  }
}

/** Unless `indexed` is false, an error's path starts with the element's index. */
export function arrayReader<T>(
  type: SqlType | string,
  readElement: Reader<T>,
  indexed = true,
): Reader<T[] | null> {
  return (scanner) => {
    if (scanner.acceptNull()) return null
    if (scanner.peek() !== OPEN_ARRAY) throw wrongKind(scanner, type)
    const items: T[] = []
    for (let more = scanner.open(CLOSE_ARRAY); more; more = scanner.next(CLOSE_ARRAY)) {
      try {
        items.push(readElement(scanner))
      } catch (error) {
        throw indexed ? within(error, { key: items.length }) : error
      }
    }
    return items
  }
}

/** Reads an object, or the array of `key` and `value` objects that ksqlDB writes for one. */
export function mapReader(type: SqlType, readItem: Reader, notify?: Notify): Reader {
  const readObject = objectReader(type, readItem)
  return (scanner) => {
    if (scanner.peek() !== OPEN_ARRAY) return readObject(scanner)
    const start = scanner.position
    const entries = readEntries(scanner, readItem)
    if (entries)
      notify?.(
        'STORED_FORM',
        'the map is an array of its entries',
        'fails on it',
        'In Flink, declare an ARRAY of ROW with the fields key and value.',
      )
    else scanner.position = start
    return entries ?? readObject(scanner)
  }
}

function readEntries(scanner: JsonScanner, readItem: Reader): Map<Value, Value> | undefined {
  const entries = new Map<Value, Value>()
  for (let more = scanner.open(CLOSE_ARRAY); more; more = scanner.next(CLOSE_ARRAY)) {
    if (scanner.peek() !== OPEN_OBJECT) return undefined
    let key: string | undefined, value: Value | undefined
    for (let open = scanner.open(CLOSE_OBJECT); open; open = scanner.next(CLOSE_OBJECT)) {
      const name = scanner.readKey()
      if (name === 'key' && scanner.peek() === QUOTE) key = scanner.readString()
      else if (name === 'value') value = readItem(scanner)
      else return undefined
    }
    if (key === undefined || value === undefined) return undefined
    entries.set(key, value)
  }
  return entries
}

function objectReader(type: SqlType, readItem: Reader): Reader {
  return nullableObject(type, (scanner) => {
    const entries = new Map<Value, Value>()
    for (let more = scanner.open(CLOSE_OBJECT); more; more = scanner.next(CLOSE_OBJECT)) {
      const key = scanner.readKey()
      try {
        entries.set(key, readItem(scanner))
      } catch (error) {
        throw within(error, { key })
      }
    }
    return entries
  })
}
