import { type Column, invalidValue, RowtailError, type SqlType } from '@rowtail/core'
import {
  checkArray,
  checkEntries,
  checkRow,
  compileInputCheck,
  compileRowSplitter,
  compileValueToText,
  fieldPath,
  isBinary,
  isText,
  showValue,
  type TextStyle,
  unsupportedType,
  within,
} from '@rowtail/core/internal'
import { checkMapType } from '../read/read-container.js'
import { type Fragment, fragment, JsonWriter } from './json-writer.js'
import { closeContainer, writeUntyped } from './write-untyped.js'

/** Checks a value and writes it. */
export type Writer = (writer: JsonWriter, input: unknown) => void

/** What a format's options decide about writing. */
export interface WriteSettings extends TextStyle {
  readonly format: string
  readonly mapNullKeyMode: 'FAIL' | 'DROP' | 'LITERAL'
  readonly mapNullKeyLiteral: string
  readonly ignoreNullFields: boolean
}

/** A writer of rows. Without columns, each value is written by its JavaScript type. */
export function compileRowWriter(
  columns: readonly Column[] | undefined,
  settings: WriteSettings,
  path = '',
): Writer {
  if (!columns) {
    return (writer, input) => {
      const fields = Object.entries(checkRow(input))
      const kept = settings.ignoreNullFields ? fields.filter(([, value]) => value != null) : fields
      writeUntyped(writer, new Map(kept))
    }
  }
  const split = compileRowSplitter(columns.map(({ name }) => name))
  const keys = columns.map(({ name }) => spellKey(name))
  const writers = columns.map(({ name, type }) =>
    compileWriter(type, settings, fieldPath(path, name)),
  )
  return (writer, input) => {
    const values = split(checkRow(input))
    const start = writer.length
    let index = 0
    try {
      for (; index < values.length; index++) {
        const value = values[index]
        if (value == null && settings.ignoreNullFields) continue
        writer.fragment(keys[index]!)
        writeNullable(writer, writers[index]!, value)
      }
    } catch (error) {
      throw within(error, columns[index]!.name)
    }
    closeContainer(writer, start, 123)
  }
}

function spellKey(name: string): Fragment {
  const writer = new JsonWriter('flink')
  writer.byte(44)
  writer.string(name)
  writer.byte(58)
  return fragment(writer.lend())
}

function writeNullable(writer: JsonWriter, write: Writer, value: unknown): void {
  if (value == null) writer.ascii('null')
  else write(writer, value)
}

/** A writer for the values of a type, other than NULL. */
export function compileWriter(type: SqlType, settings: WriteSettings, path: string): Writer {
  switch (type.kind) {
    case 'ROW':
      return compileRowWriter(type.fields, settings, path)
    case 'ARRAY':
      return arrayWriter(type, compileWriter(type.element, settings, `${path}[]`))
    case 'MAP':
    case 'MULTISET': {
      const item = checkMapType(type, path, settings.format)
      return mapWriter(type, compileWriter(item, settings, `${path}[]`), settings)
    }
    case 'VARIANT':
      return (writer, input) => writeUntyped(writer, input)
    case 'RAW':
    case 'TIMESTAMP_TZ':
      throw unsupportedType(settings.format, type, path)
    default:
      return scalarWriter(type, settings)
  }
}

function scalarWriter(type: SqlType, settings: WriteSettings): Writer {
  const check = compileInputCheck(type)
  if (isText(type)) return (writer, input) => writer.string(check(input) as string)
  const toText = compileValueToText(type, settings)
  if (isBinary(type) || type.kind === 'DATE' || type.kind.startsWith('TIME')) {
    return (writer, input) => writer.string(toText(check(input)))
  }
  if (type.kind === 'FLOAT' || type.kind === 'DOUBLE') {
    return (writer, input) => {
      const value = check(input) as number
      // In this range Java spells a fraction as JavaScript does.
      if (value >= 1e-3 && value < 1e7 && !Number.isInteger(value)) writer.number(value)
      else if (Number.isFinite(value)) writer.ascii(toText(value))
      else writer.string(toText(value))
    }
  }
  if (type.kind === 'INT') return (writer, input) => writer.number(check(input) as number)
  return (writer, input) => writer.ascii(toText(check(input)))
}

function arrayWriter(type: SqlType, writeElement: Writer): Writer {
  return (writer, input) => {
    const items = checkArray(input, type)
    const start = writer.length
    for (let key = 0; key < items.length; key++) {
      writer.byte(44)
      try {
        writeNullable(writer, writeElement, items[key])
      } catch (error) {
        throw within(error, { key })
      }
    }
    closeContainer(writer, start, 91)
  }
}

function mapWriter(type: SqlType, writeItem: Writer, settings: WriteSettings): Writer {
  return (writer, input) => {
    const start = writer.length
    for (const [key, item] of withTextKeys(checkEntries(input, type), settings)) {
      writer.byte(44)
      writer.string(key)
      writer.byte(58)
      try {
        writeNullable(writer, writeItem, item)
      } catch (error) {
        throw within(error, { key })
      }
    }
    closeContainer(writer, start, 123)
  }
}

function withTextKeys(
  entries: Iterable<[unknown, unknown]>,
  { format, mapNullKeyMode, mapNullKeyLiteral }: WriteSettings,
): Map<string, unknown> {
  const result = new Map<string, unknown>()
  for (const [given, item] of entries) {
    if (given == null && mapNullKeyMode === 'DROP') continue
    if (given == null && mapNullKeyMode === 'FAIL') {
      const option = `${format}.map-null-key.mode`
      const hint = `Set '${option}' to DROP or LITERAL.`
      throw new RowtailError('INVALID_VALUE', 'a key of the map is NULL', { option, hint })
    }
    const key = given ?? mapNullKeyLiteral
    if (typeof key !== 'string') throw invalidValue('a STRING key', showValue(key))
    if (result.has(key)) {
      const option = `${format}.map-null-key.literal`
      const reason = `the map has both a NULL key and the key ${showValue(key)} that stands for it`
      throw new RowtailError('INVALID_VALUE', reason, {
        option,
        hint: `Choose another '${option}'.`,
      })
    }
    result.set(key, item)
  }
  return result
}
