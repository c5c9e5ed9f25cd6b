// What `produce` cannot keep of its input. Each kind of loss is told once.
import type { Column, Row, SqlType, Value } from '@rowtail/core'
import {
  containsType,
  fieldPath,
  getField,
  holdsExactNumber,
  isRow,
  isText,
  type NoticeLog,
  VARIANT,
} from '@rowtail/core/internal'
import type { Table } from '@rowtail/table'
import { writesExactNumbers } from '@rowtail/table/internal'

const COPY_EXACTLY = 'tail --output capture copies records exactly'

/** A printed line has only JSON's types. Columns or a schema give the others back, and nothing else can. */
export function describeLostTypes({ columns, formats }: Table): string | undefined {
  const { name, syntax, typing, schemaType } = formats.value
  if (columns || typing === 'schema' || typing === 'strict-schema') return undefined
  if (schemaType === 'JSON')
    return `a printed line has NULL for an absent field and its times in UTC, and they are written so where the schema allows it; ${COPY_EXACTLY}`
  if (syntax === 'binary')
    return `the ${name} format has types that a printed line does not show, so a timestamp or a number as a key is written as text, a whole float as the integer with its printed digits, NaN as text, and an extension as a map; ${COPY_EXACTLY}`
  if (syntax === 'json')
    return `a printed line does not show its types, so any 1.0 that the source had is now 1, and any time or decimal is text; --columns declares types, and ${COPY_EXACTLY}`
  return undefined
}

/** For a printed key that no serializer takes. Only text is sure to have the bytes that it was read from. */
export function describeLostKey({ keyFormat }: Table, key: Value | undefined): string | undefined {
  if (keyFormat !== undefined || key == null || typeof key === 'string') return undefined
  return `a decoded key is written as JSON text; --key-format names one of Kafka's serializers, and ${COPY_EXACTLY}`
}

/** For a printed line whose record had another type than the one that is written. */
export function describeLostRecordType(
  { schema }: Row,
  written: string | undefined,
): string | undefined {
  const name = isRow(schema) ? schema.name : undefined
  if (written === undefined || typeof name !== 'string' || name === written) return undefined
  return `rows that were read as ${name} are written as ${written}; ${COPY_EXACTLY}`
}

const RAW_COLUMNS: readonly Column[] = [{ name: 'value', type: VARIANT }]

const typesByName = new WeakMap<readonly Column[], ReadonlyMap<string, SqlType>>()

/** Calls `tell` with the path of each field, at any depth, that a type has no place for. */
function findUndeclared(
  type: SqlType,
  value: Value,
  path: string,
  tell: (path: string) => void,
): void {
  if (type.kind === 'ARRAY' && Array.isArray(value)) {
    for (const item of value) findUndeclared(type.element, item, `${path}[]`, tell)
  } else if (type.kind === 'MAP' && isRow(value)) {
    for (const item of Object.values(value)) findUndeclared(type.value, item, `${path}[]`, tell)
  } else if (type.kind === 'ROW' && isRow(value)) {
    if (!typesByName.has(type.fields))
      typesByName.set(type.fields, new Map(type.fields.map((field) => [field.name, field.type])))
    const types = typesByName.get(type.fields)!
    for (const [name, item] of Object.entries(value)) {
      const own = types.get(name)
      if (!own) tell(fieldPath(path, name))
      else if (typeof item === 'object') findUndeclared(own, item, fieldPath(path, name), tell)
    }
  }
}

/** For a printed row that may stand for a message which was no object. */
export function describeLostShape({ columns, formats }: Table, row: Row): string | undefined {
  const { syntax, typing } = formats.value
  const isWrapped = Object.hasOwn(row, 'value') && Object.keys(row).length === 1
  if (!isWrapped || columns || typing !== undefined || syntax === 'raw') return undefined
  return `a message that is no object is printed as the row {"value": ...}, and is written as that object; ${COPY_EXACTLY}`
}

/** Calls `tell` with the path of each time, at any depth, that is finer than its type. */
function findFineTimes(
  type: SqlType,
  value: Value | undefined,
  path: string,
  tell: (path: string) => void,
): void {
  if (type.kind === 'TIME' || type.kind === 'TIMESTAMP' || type.kind === 'TIMESTAMP_LTZ') {
    const digits = typeof value === 'string' ? /\.(\d*[1-9])/.exec(value)?.[1] : undefined
    // Formats that store a count keep milliseconds even where the type has fewer digits.
    if (digits && digits.length > Math.max(3, type.precision)) tell(path)
  } else if (type.kind === 'ARRAY' && Array.isArray(value)) {
    for (const item of value) findFineTimes(type.element, item, `${path}[]`, tell)
  } else if (type.kind === 'MAP' && isRow(value)) {
    for (const item of Object.values(value)) findFineTimes(type.value, item, `${path}[]`, tell)
  } else if (type.kind === 'ROW' && isRow(value)) {
    for (const { name, type: own } of type.fields)
      findFineTimes(own, getField(value, name) as Value, fieldPath(path, name), tell)
  }
}

/** Whether CSV writes a value as it writes another: a NULL as an empty text, or a text as a NULL. */
function isAmbiguousInCsv(type: SqlType, value: Value | undefined, nullLiteral: string): boolean {
  if (Array.isArray(value) && type.kind === 'ARRAY')
    return (
      value.some((item) => isAmbiguousInCsv(type.element, item, nullLiteral)) ||
      (value.length === 1 && value[0] === '')
    )
  if (nullLiteral !== '') return value === nullLiteral
  return value == null && (isText(type) || type.kind === 'ARRAY')
}

/** Tells of what a row holds and the table cannot. `schemaColumns` are those of the schema that is written. */
export function lossTeller(
  table: Table,
  schemaColumns: readonly Column[] | undefined,
  notices: NoticeLog,
): (row: Row) => void {
  const tellers = [fieldLossTeller(table, notices)]
  const { columns, formats, options } = table
  const fields = columns ?? schemaColumns
  const hasTimes = fields?.some(({ type }) =>
    containsType(type, ({ kind }) => kind.startsWith('TIME')),
  )
  if (fields && hasTimes && formats.value.syntax !== 'csv') {
    const type: SqlType = { kind: 'ROW', fields, nullable: false }
    const tell = (path: string): void =>
      notices.once(
        `${path} has more digits of a second than its type, and a format that stores times as counts, such as Avro or Connect's JSON, cuts them`,
      )
    tellers.push((row) => findFineTimes(type, row, '', tell))
  }
  if (columns && formats.value.syntax === 'csv') {
    const nullLiteral = options['csv.null-literal'] ?? options['value.csv.null-literal'] ?? ''
    tellers.push((row) => {
      for (const { name, type } of columns)
        if (isAmbiguousInCsv(type, getField(row, name) as Value, nullLiteral))
          notices.once(
            `in CSV, a value of ${name} cannot be told from NULL or an empty one; 'csv.null-literal' gives NULL a spelling of its own`,
          )
    })
  }
  return (row) => {
    for (const tell of tellers) tell(row)
  }
}

function fieldLossTeller({ columns, formats }: Table, notices: NoticeLog): (row: Row) => void {
  const format = formats.value
  const fields = columns ?? (format.syntax === 'raw' ? RAW_COLUMNS : undefined)
  if (fields) {
    const type: SqlType = { kind: 'ROW', fields, nullable: false }
    const tell = (path: string): void =>
      notices.once(`no column takes the field ${path}, so it is not written`)
    return (row) => findUndeclared(type, row, '', tell)
  }
  // Where a schema gives the types, or everything is text, the digits are all that a number needs.
  const keepsNumbers = writesExactNumbers(format) || format.typing !== undefined
  const message = `a number is too long for the ${format.name} format, and is written as a text of its digits`
  return (row) => {
    if (!keepsNumbers && notices.isNew(message) && holdsExactNumber(row)) notices.once(message)
  }
}
