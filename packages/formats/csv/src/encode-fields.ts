import { type Column, invalidValue, RowtailError, type SqlType } from '@rowtail/core'
import {
  checkArray,
  checkRow,
  checkWellFormed,
  compileInputCheck,
  compileRowSplitter,
  compileValueToText,
  inside,
  showText,
  showValue,
  within,
} from '@rowtail/core/internal'
import type { CsvSettings } from './options.js'

/** Gives a value's text before any quoting, or `null` for NULL. */
type FieldEncoder = (input: unknown) => string | null

/** Gives a row's fields in column order, or in the row's own order where there are no columns. */
export function compileFieldsEncoder(
  columns: readonly Column[] | undefined,
  settings: CsvSettings,
  encoderFor: typeof fieldEncoder = fieldEncoder,
): (row: unknown) => (string | null)[] {
  if (!columns) {
    return (row) => Object.entries(checkRow(row)).map(([name, value]) => untypedField(name, value))
  }
  const split = compileRowSplitter(columns.map(({ name }) => name))
  const encoders = columns.map(({ type }) => encoderFor(type, settings))
  return (row) =>
    split(checkRow(row)).map((value, index) => {
      try {
        return encoders[index]!(value)
      } catch (error) {
        throw within(error, columns[index]!.name)
      }
    })
}

function untypedField(name: string, value: unknown): string | null {
  if (value == null) return null
  if (value instanceof Date) return value.toJSON()
  if (typeof value === 'string') return inside(name, checkWellFormed, value)
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') {
    return String(value)
  }
  throw invalidValue('a scalar', showValue(value), undefined, {
    column: name,
    hint: 'Declare the columns.',
  })
}

function fieldEncoder(type: SqlType, settings: CsvSettings): FieldEncoder {
  const join = (parts: (string | null)[]): string =>
    parts.map((part) => part ?? settings.nullLiteral ?? '').join(settings.arrayElementDelimiter)
  let encode: (input: unknown) => string
  if (type.kind === 'ROW') {
    const encodeFields = compileFieldsEncoder(type.fields, settings, elementEncoder)
    encode = (input) => join(encodeFields(input))
  } else if (type.kind === 'ARRAY') {
    const encodeElement = elementEncoder(type.element, settings)
    encode = (input) =>
      join(
        checkArray(input, type).map((item, key) => {
          try {
            return encodeElement(item)
          } catch (error) {
            throw within(error, { key })
          }
        }),
      )
  } else {
    const check = compileInputCheck(type)
    const scientificDecimals = settings.writeBigdecimalInScientificNotation === true
    const toText = compileValueToText(type, { timestampSeparator: ' ', scientificDecimals })
    encode = (input) => checkWellFormed(toText(check(input)))
  }
  return (input) => (input == null ? null : encode(input))
}

/** Elements have no quoting of their own. Flink would write one that splits in two on reading. */
function elementEncoder(type: SqlType, settings: CsvSettings): FieldEncoder {
  const encode = fieldEncoder(type, settings)
  return (input) => {
    const text = encode(input)
    if (!text?.includes(settings.arrayElementDelimiter)) return text
    const option = 'csv.array-element-delimiter'
    throw new RowtailError('INVALID_VALUE', `${showText(text)} holds the element delimiter`, {
      option,
      hint: `Choose another '${option}'.`,
    })
  }
}
