import { invalidValue, type Row, RowtailError, type Value } from '@rowtail/core'
import { BYTES, compareBytes, showText, showValue, textToValue } from '@rowtail/core/internal'
import { isAny, packedType } from '../schema/any.js'
import type { Message } from '../schema/model.js'
import { wellKnown } from '../schema/well-known.js'

/** Turns the value of a whole message into bytes and back. */
export interface MessageBytes {
  write(message: Message, value: Value): Uint8Array
  read(message: Message, bytes: Uint8Array): Value
}

/**
 * The two fields of an `Any`. It is given in one of three forms:
 *
 * - as those two fields;
 * - as Protobuf's JSON has it, with `@type` beside the message's fields;
 * - as it is read, with the two fields and the message's own. Both must then say the same.
 */
export function packAny(any: Message, given: Row, codec: MessageBytes): Row {
  if (Object.hasOwn(given, '@type')) {
    const { '@type': url, ...fields } = given
    return { type_url: url!, value: pack(typeOf(any, url), fields, codec) }
  }
  const { type_url: url = null, value = null, ...beside } = given
  if (url === null || Object.keys(beside).length === 0) return given
  const message = typeOf(any, url)
  const fields = Object.entries(beside).map(
    ([name, item]) => [name.replace(/^@/, ''), item] as const,
  )
  const packed = pack(message, Object.fromEntries(fields), codec)
  if (value === null) return { type_url: url, value: packed }
  // The given bytes may order their fields in another way, or hold some that the schema lacks.
  const bytes = (typeof value === 'string' ? textToValue(value, BYTES, 'SQL') : value) as Uint8Array
  if (
    bytes instanceof Uint8Array &&
    compareBytes(codec.write(message, codec.read(message, bytes)), packed) === 0
  )
    return { type_url: url, value: bytes }
  throw new RowtailError('INVALID_VALUE', "the fields of an Any differ from its bytes in 'value'", {
    hint: "Leave out 'value' to write the fields.",
  })
}

function typeOf(any: Message, url: Value | undefined): Message {
  if (typeof url !== 'string') throw invalidValue("a type's URL", showValue(url))
  const message = packedType(any, url)
  if (message) return message
  throw new RowtailError(
    'INVALID_VALUE',
    `the schema has no message for the Any of ${showText(url)}`,
  )
}

/** A well-known type stands under `value`, in its own JSON form. */
function pack(message: Message, fields: Row, codec: MessageBytes): Uint8Array {
  const isWrapped = (wellKnown(message) ?? isAny(message)) && Object.keys(fields).join() === 'value'
  return codec.write(message, isWrapped ? fields.value! : fields)
}
