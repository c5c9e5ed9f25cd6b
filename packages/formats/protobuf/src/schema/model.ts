import { RowtailError } from '@rowtail/core'
import { didYouMean } from '@rowtail/core/internal'
import { camelCase } from './descriptor.js'

// The wire types.
export const VARINT = 0
export const FIXED64 = 1
export const SIZED = 2
export const GROUP = 3
export const GROUP_END = 4
export const FIXED32 = 5

/** Each scalar type's wire type. */
export const SCALARS = {
  double: 1,
  float: 5,
  int32: 0,
  int64: 0,
  uint32: 0,
  uint64: 0,
  sint32: 0,
  sint64: 0,
  fixed32: 5,
  fixed64: 1,
  sfixed32: 5,
  sfixed64: 1,
  bool: 0,
  string: 2,
  bytes: 2,
} as const

export type Scalar = keyof typeof SCALARS

export interface Field {
  readonly name: string
  /** The name that the schema gives it for JSON, if it gives one. */
  readonly jsonName: string | undefined
  readonly number: number
  /** An enum is an `int32` with symbols. A map is a repeated message of a key and a value. */
  readonly type: Scalar | Message
  readonly symbols: ReadonlyMap<string, number> | undefined
  readonly shape: 'single' | 'list' | 'map'
  /** Whether it can be told from its default. */
  readonly presence: boolean
  /** Whether it stands in a proto3 file, where Flink knows no scalar's presence. */
  readonly proto3: boolean
  readonly required: boolean
  readonly packed: boolean
  /** Whether its message stands between two tags, and not after a length. */
  readonly delimited: boolean
  readonly oneof: string | undefined
  /** The default that the schema declares: the bytes of a string, or the text of a number or a name. */
  readonly declared: string | Uint8Array | undefined
}

export interface Message {
  /** With its package, and no dot in front. */
  readonly name: string
  readonly fields: readonly Field[]
  /** The messages that are written inside it. */
  readonly nested: readonly Message[]
  /** Every message of its file, at any depth, with those that maps imply. */
  inFile(): readonly Message[]
  /** The message with this full name, in its file or in any other of its schema. */
  findMessage(name: string): Message | undefined
}

export function wireTypeOf({ type, delimited }: Field): number {
  return typeof type === 'string' ? SCALARS[type] : delimited ? GROUP : SIZED
}

const fieldsByName = new WeakMap<Message, ReadonlyMap<string | undefined, Field>>()

/** The field that a column stands for. A field's own name comes before any name that another has in JSON. */
export function fieldNamed(message: Message, name: string): Field | undefined {
  if (!fieldsByName.has(message)) {
    // In a map, the later entry wins.
    const fields = message.fields.toReversed()
    const entries = [
      ...fields.map((field) => [camelCase(field.name), field] as const),
      ...fields.map((field) => [field.jsonName, field] as const),
      ...fields.map((field) => [field.name, field] as const),
      ...fields.map((field) => [columnName(field), field] as const),
    ]
    fieldsByName.set(message, new Map(entries))
  }
  return fieldsByName.get(message)!.get(name)
}

/** A name that is no identifier stands in `json_name`. */
export function columnName({ name, jsonName }: Field): string {
  return jsonName !== undefined && /^field_\d+$/.test(name) ? jsonName : name
}

export function noField({ name: message, fields }: Message, name: string): RowtailError {
  const names = fields.map(columnName)
  return new RowtailError('INVALID_VALUE', `the message ${message} has no such field`, {
    column: name,
    hint: didYouMean(name, names) ?? `It has: ${names.slice(0, 30).join(', ')}.`,
  })
}

export function withNested(messages: readonly Message[]): Message[] {
  return messages.flatMap((message) => [message, ...withNested(message.nested)])
}

/** Chooses a message by its name or its Java class, or else the only one that no other uses. */
export function chooseMessage(
  top: readonly Message[],
  wanted: string | undefined,
  option: string,
  part: 'key' | 'value' = 'value',
): Message {
  const all = withNested(top)
  let found: readonly Message[]
  if (wanted === undefined) {
    const used = new Set(
      all.flatMap((user) =>
        user.fields
          .map(({ type, shape }) => (shape === 'map' ? (type as Message).fields[1]!.type : type))
          .filter((type) => type !== user),
      ),
    )
    found = top.filter((message) => !used.has(message))
  } else {
    // A Java class has its own package and an outer class in front, so the longest ending decides.
    const parts = wanted.split(/[.$]/)
    const ending = (from: number): Message[] =>
      all.filter(({ name }) => `.${name}`.endsWith(`.${parts.slice(from).join('.')}`))
    const exact = all.filter(({ name }) => name === wanted)
    found = [exact, ...parts.map((_, from) => ending(from))].find((some) => some.length > 0) ?? []
  }
  if (found.length === 1) return found[0]!
  if (top.length === 0)
    throw new RowtailError('INVALID_OPTION', 'the schema defines no message', { option })
  const names = (found.length > 1 ? found : top).map(({ name }) => name)
  const reason =
    wanted === undefined
      ? `the schema has ${top.length} messages to choose from`
      : `the schema has ${found.length > 1 ? 'several messages' : 'no message'} named '${wanted}'`
  throw new RowtailError('INVALID_OPTION', reason, {
    option,
    hint: `Name one with ${part === 'key' ? '--key-message' : '--message'}: ${names.slice(0, 30).join(', ')}.`,
  })
}

/** Whether a field is a list of `key` and `value` messages, as Kafka Connect and ksqlDB write a map. */
export function holdsEntries({ shape, type }: Field): boolean {
  return (
    shape === 'list' &&
    typeof type !== 'string' &&
    type.fields.map(({ name }) => name).join() === 'key,value'
  )
}
