import { type Column, parseType, type SqlType } from '@rowtail/core'
import { BYTES, STRING, VARIANT } from '@rowtail/core/internal'
import { isAny } from './any.js'
import { columnName, type Field, type Message, type Scalar } from './model.js'
import { wellKnown } from './well-known.js'

function scalarType(type: Scalar): SqlType {
  if (type === 'string' || type === 'bytes') return type === 'string' ? STRING : BYTES
  if (type === 'uint64' || type === 'fixed64') return parseType('DECIMAL(20,0)')
  if (type === 'uint32' || type === 'fixed32' || type.endsWith('64')) return parseType('BIGINT')
  return parseType(type.endsWith('32') ? 'INT' : type === 'bool' ? 'BOOLEAN' : type)
}

const made = new WeakMap<Message, readonly Column[] | undefined>()

/** The columns that hold a message's values. SQL has no recursion and no `Any`, so those are VARIANT. */
export function naturalColumns(message: Message): readonly Column[] {
  if (!made.get(message)) {
    made.set(message, undefined)
    made.set(
      message,
      message.fields.map((field) => ({ name: columnName(field), type: naturalType(field) })),
    )
  }
  return made.get(message)!
}

/** A list or a map is NOT NULL, which is what makes an empty one empty and not NULL, as Flink has it. */
export function naturalType(field: Field): SqlType {
  if (field.shape === 'single') return itemType(field)
  if (field.shape === 'list') return { kind: 'ARRAY', element: itemType(field), nullable: false }
  const [key, value] = (field.type as Message).fields.map(itemType)
  return { kind: 'MAP', key: key!, value: value!, nullable: false }
}

export function itemType({ type, symbols }: Field): SqlType {
  if (typeof type === 'string') return symbols ? STRING : scalarType(type)
  const known = wellKnown(type)
  if (known) return known.type ?? itemType(type.fields[0]!)
  const open = made.has(type) && !made.get(type)
  return open || type.fields.length === 0 || isAny(type)
    ? VARIANT
    : { kind: 'ROW', fields: naturalColumns(type), nullable: true }
}
