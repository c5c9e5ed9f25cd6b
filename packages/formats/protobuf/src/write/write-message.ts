import { type Bytes, invalidValue, limits, type Row, RowtailError, type Value } from '@rowtail/core'
import { checkRow, lazy, showValue, tooDeep, within } from '@rowtail/core/internal'
import { readWhole } from '../read/read-message.js'
import { isAny, packedType } from '../schema/any.js'
import {
  columnName,
  type Field,
  fieldNamed,
  GROUP_END,
  type Message,
  noField,
  type Scalar,
  SIZED,
  wireTypeOf,
  holdsEntries,
} from '../schema/model.js'
import { standsFor, wellKnown } from '../schema/well-known.js'
import { packAny } from './pack-any.js'
import { ProtoWriter } from './proto-writer.js'
import { isZero, storeScalar, writeScalar } from './write-scalar.js'

/** Writes rows whose values have been checked against their columns, if they have any. */
export function messageWriter(top: Message, nullString: string | undefined): (row: Row) => Bytes {
  const { writeRow } = createWriter(nullString)
  return (row) => writeRow(top, row)
}

/** Protobuf's JSON may name the message in `@type`, which is no field. */
function withoutTypeName(message: Message, row: Row): Row {
  if (!Object.hasOwn(row, '@type') || fieldNamed(message, '@type')) return row
  const { '@type': url, ...fields } = row
  if (typeof url === 'string' && packedType(message, url) === message) return fields
  throw invalidValue(`the type ${message.name}`, showValue(url), undefined, { column: '@type' })
}

interface Writer {
  writeRow(this: void, message: Message, row: Row): Bytes
  /** The same for a message that may be well known, and so be given as one value. */
  writeValue(this: void, message: Message, value: Value, depth: number): Bytes
}

function createWriter(nullString: string | undefined): Writer {
  const writer = new ProtoWriter()
  // The message inside an `Any` is written while this writer is in use.
  const inner = lazy(() => createWriter(nullString))
  const tag = (field: Field, wire: number): void => writer.varint(field.number * 8 + wire)

  function writeFields(message: Message, row: object, depth: number): void {
    if (depth >= limits.nesting) throw tooDeep()
    const given = new Map<Field, Value>()
    for (const [name, value] of Object.entries(row as Row)) {
      const field =
        fieldNamed(message, name) ?? message.fields.find(({ number }) => `${number}` === name)
      if (!field) throw noField(message, name)
      if (given.has(field) && value !== null)
        throw new RowtailError('INVALID_VALUE', 'the field is given under two names', {
          column: name,
        })
      if (value !== null && value !== undefined) given.set(field, value)
    }
    const lacking = message.fields.find((field) => field.required && !given.has(field))
    if (lacking)
      throw new RowtailError('MISSING_FIELD', 'the field is required', {
        column: columnName(lacking),
      })
    const chosen = new Map<string, Field>()
    for (const [field, value] of [...given].sort(([a], [b]) => a.number - b.number)) {
      try {
        const rival = chosen.get(field.oneof ?? '')
        if (rival)
          throw new RowtailError(
            'INVALID_VALUE',
            `${rival.name} is set too, and the oneof ${field.oneof} holds one field`,
          )
        if (field.oneof) chosen.set(field.oneof, field)
        writeField(field, value, depth)
      } catch (error) {
        throw within(error, columnName(field))
      }
    }
  }

  function writeField(field: Field, value: Value, depth: number): void {
    if (field.shape === 'single') return writeItem(field, value, depth, field.presence)
    if (field.shape === 'map' || (value instanceof Map && holdsEntries(field))) {
      for (const entry of value instanceof Map ? value : Object.entries(checkRow(value) as Row)) {
        tag(field, SIZED)
        writer.sized(() =>
          (field.type as Message).fields.forEach((half, at) =>
            writeItem(half, entry[at]!, depth, true),
          ),
        )
      }
    } else if (!Array.isArray(value)) throw invalidValue('an array', showValue(value))
    else if (!field.packed) for (const item of value) writeItem(field, item, depth, true)
    else if (value.length > 0) {
      tag(field, SIZED)
      writer.sized(() =>
        value.forEach((item) =>
          writeScalar(writer, field.type as Scalar, storeScalar(field, item ?? fillerOf(field))),
        ),
      )
    }
  }

  /** As in Flink, a NULL in an array or a map is written as the default. With no `nullString`, it is refused. */
  function fillerOf({ type, symbols }: Field): Value {
    if (nullString === undefined)
      throw invalidValue('a value', 'null', 'which no list or map of Protobuf can hold')
    return (
      symbols?.values().next().value ??
      (type === 'string' ? nullString : type === 'bytes' ? '' : type === 'bool' ? false : 0)
    )
  }

  function writeItem(field: Field, value: Value, depth: number, always: boolean): void {
    const { type } = field
    if (typeof type === 'string') {
      const stored = storeScalar(field, value ?? fillerOf(field))
      if (!always && isZero(stored)) return
      tag(field, wireTypeOf(field))
      return writeScalar(writer, type, stored)
    }
    const write = (): void => writeFields(type, fieldsOf(type, value, depth), depth + 1)
    tag(field, wireTypeOf(field))
    if (!field.delimited) return writer.sized(write)
    write()
    tag(field, GROUP_END)
  }

  function fieldsOf(message: Message, value: Value, depth: number): Row {
    const known = wellKnown(message)
    const isSet = value !== null || message.name.endsWith('.Value')
    if (known && isSet && standsFor(known, value)) return known.write(value)
    // Protobuf's JSON spells a FieldMask as its paths in camelCase, with commas between.
    if (message.name === 'google.protobuf.FieldMask' && typeof value === 'string')
      return { paths: value ? value.replace(/[A-Z]/g, '_$&').toLowerCase().split(',') : [] }
    if (!isSet && nullString === undefined)
      throw invalidValue('a message', 'null', 'which no list or map of Protobuf can hold')
    const row = checkRow(value ?? {}) as Row
    if (!isAny(message)) return withoutTypeName(message, row)
    return packAny(message, row, {
      write: (packed, fields) => inner().writeValue(packed, fields, depth + 1),
      read: readWhole,
    })
  }

  return {
    writeRow: (message, row) =>
      writer.message(() =>
        writeFields(
          message,
          isAny(message) ? fieldsOf(message, row, 0) : withoutTypeName(message, row),
          0,
        ),
      ),
    writeValue: (message, value, depth) =>
      writer.message(() => writeFields(message, fieldsOf(message, value, depth), depth + 1)),
  }
}
