import type { Message } from './model.js'

export const isAny = ({ name }: Message): boolean => name === 'google.protobuf.Any'

/** An `Any` keeps its own fields `type_url` and `value`. A field of its message with such a name gets `@` in front. */
export const nameBesideAny = (name: string): string =>
  name === 'type_url' || name === 'value' ? `@${name}` : name

/** The message that an `Any` holds, if the schema has it. Its full name ends the URL. */
export function packedType(any: Message, typeUrl: string): Message | undefined {
  return any.findMessage(typeUrl.slice(typeUrl.lastIndexOf('/') + 1))
}
