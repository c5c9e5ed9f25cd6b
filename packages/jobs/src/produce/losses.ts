// What `produce` cannot keep of its input. Each kind of loss is told once.
import type { Column, Row, SqlType, Value } from '@rowtail/core'
import { fieldPath, holdsExactNumber, isRow, type NoticeLog, VARIANT } from '@rowtail/core/internal'
import type { Table } from '@rowtail/table'
import { writesExactNumbers } from '@rowtail/table/internal'

const COPY_EXACTLY = 'tail --output capture copies records exactly'

/** A printed line has only JSON's types. Columns or a schema give the others back, and nothing else can. */
export function describeLostTypes({ columns, formats }: Table): string | undefined {
  const { name, syntax, typing } = formats.value
  if (columns || typing === 'schema' || typing === 'strict-schema') return undefined
  if (syntax === 'binary')
    return `the ${name} format has types that a printed line does not show, so a timestamp or a number as a key is written as text, a whole float as an integer, and an extension as a map; ${COPY_EXACTLY}`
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

/** Tells of what a row holds and the table cannot. */
export function lossTeller({ columns, formats }: Table, notices: NoticeLog): (row: Row) => void {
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
