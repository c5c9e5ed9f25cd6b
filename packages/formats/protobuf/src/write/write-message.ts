import { type Bytes, invalidValue, limits, type Row, RowtailError, type Value } from '@rowtail/core'
import { checkRow, showValue, tooDeep, within } from '@rowtail/core/internal'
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
import { ProtoWriter } from './proto-writer.js'
import { isZero, storeScalar, writeScalar } from './write-scalar.js'

/** Writes rows whose values have been checked against their columns, if they have any. */
export function messageWriter(top: Message, nullString: string): (row: Row) => Bytes {
  const writer = new ProtoWriter()
  const tag = (field: Field, wire: number): void => writer.varint(field.number * 8 + wire)

  function writeFields(message: Message, row: object, depth: number): void {
    if (depth >= limits.nesting) throw tooDeep()
    const given = new Map<Field, Value>()
    for (const [name, value] of Object.entries(row as Row)) {
      const field =
        fieldNamed(message, name) ?? message.fields.find(({ number }) => `${number}` === name)
      if (!field) throw noField(message, name)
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

  /** As in Flink, a NULL in an array or a map is written as the default. */
  function fillerOf({ type, symbols }: Field): Value {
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
    const known = wellKnown(type)
    const single =
      known && (value !== null || type.name.endsWith('.Value')) && standsFor(known, value)
    const write = (): void =>
      writeFields(type, single ? known.write(value) : checkRow(value ?? {}), depth + 1)
    tag(field, wireTypeOf(field))
    if (!field.delimited) return writer.sized(write)
    write()
    tag(field, GROUP_END)
  }
  return (row) => writer.message(() => writeFields(top, row, 0))
}
