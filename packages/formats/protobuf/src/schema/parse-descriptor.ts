// Reads what `protoc --descriptor_set_out` writes. The field numbers are those of Google's `descriptor.proto`.
import { limits, readUtf8 } from '@rowtail/core'
import { tooDeep } from '@rowtail/core/internal'
import { WireCursor } from '../read/wire-cursor.js'
import {
  defaultFeatures,
  type EnumDescriptor,
  type Features,
  type FieldDescriptor,
  type FileDescriptor,
  mergeFeatures,
  type MessageDescriptor,
} from './descriptor.js'
import { SIZED, VARINT } from './model.js'
import { unescapeBytes } from './proto-tokens.js'

const SET = { file: 1 }
// prettier-ignore
const FILE = { name: 1, package: 2, import: 3, message: 4, enum: 5, extension: 7, options: 8, publicImport: 10, syntax: 12 }
const MESSAGE = { name: 1, field: 2, message: 3, enum: 4, extension: 6, options: 7, oneof: 8 }
// prettier-ignore
const FIELD = { name: 1, extendee: 2, number: 3, label: 4, type: 5, typeName: 6, default: 7, options: 8, oneof: 9, jsonName: 10, proto3Optional: 17 }
const ENUM = { name: 1, value: 2 }
const ENUM_VALUE = { name: 1, number: 2 }
const ONEOF = { name: 1 }
const OPTIONS = { packed: 2, mapEntry: 7, fieldFeatures: 21, fileFeatures: 50 }
const FEATURES = { presence: 1, repeatedEncoding: 3, messageEncoding: 5 }

// The values of its enums.
const LABEL = { required: 2, repeated: 3 }
const PRESENCES = [undefined, 'EXPLICIT', 'IMPLICIT', 'LEGACY_REQUIRED'] as const
const PACKED = 1
const DELIMITED = 2
// prettier-ignore
const TYPES = [
  '', 'double', 'float', 'int64', 'uint64', 'int32', 'fixed64', 'fixed32', 'bool', 'string', 'group',
  'message', 'bytes', 'uint32', 'enum', 'sfixed32', 'sfixed64', 'sint32', 'sint64',
]

/** The fields of one message, by their numbers. */
class Fields {
  private readonly sized = new Map<number, Uint8Array[]>()
  private readonly numbers = new Map<number, number[]>()

  constructor(bytes: Uint8Array = new Uint8Array()) {
    const cursor = new WireCursor()
    cursor.load(bytes)
    while (cursor.position < bytes.length) {
      const tag = cursor.tag()
      if ((tag & 7) === VARINT) append(this.numbers, tag >>> 3, cursor.varint())
      else if ((tag & 7) === SIZED) {
        const end = cursor.sized(bytes.length)
        append(this.sized, tag >>> 3, bytes.subarray(cursor.position, end))
        cursor.position = end
      } else cursor.skip(tag, bytes.length, 0)
    }
    cursor.checkEnd(bytes.length)
  }

  allNumbers(field: number): readonly number[] {
    return this.numbers.get(field) ?? []
  }

  number(field: number): number | undefined {
    return this.allNumbers(field).at(-1)
  }

  allBytes(field: number): readonly Uint8Array[] {
    return this.sized.get(field) ?? []
  }

  text(field: number): string | undefined {
    const bytes = this.allBytes(field).at(-1)
    return bytes && readUtf8(bytes)
  }

  message(field: number): Fields {
    return new Fields(this.allBytes(field).at(-1))
  }

  messages(field: number): Fields[] {
    return this.allBytes(field).map((bytes) => new Fields(bytes))
  }
}

function append<T>(lists: Map<number, T[]>, field: number, item: T): void {
  if (!lists.has(field)) lists.set(field, [])
  lists.get(field)!.push(item)
}

export function parseDescriptorFiles(set: Uint8Array): FileDescriptor[] {
  return new Fields(set).allBytes(SET.file).map(parseFileDescriptor)
}

export function parseFileDescriptor(bytes: Uint8Array): FileDescriptor {
  const file = new Fields(bytes)
  const publicImports = file.allNumbers(FILE.publicImport)
  const ownFeatures = readFeatures(file.message(FILE.options).message(OPTIONS.fileFeatures))
  return {
    name: file.text(FILE.name),
    packageName: file.text(FILE.package) ?? '',
    features: mergeFeatures(defaultFeatures(file.text(FILE.syntax) || 'proto2'), ownFeatures),
    imports: file
      .allBytes(FILE.import)
      .map((name, index) => ({ name: readUtf8(name), isPublic: publicImports.includes(index) })),
    messages: file.messages(FILE.message).map((message) => readMessage(message, 1)),
    enums: file.messages(FILE.enum).map(readEnum),
    extensions: file.messages(FILE.extension).map((field) => readField(field, [])),
  }
}

function readFeatures(features: Fields): Features {
  const packing = features.number(FEATURES.repeatedEncoding)
  const encoding = features.number(FEATURES.messageEncoding)
  return {
    presence: PRESENCES[features.number(FEATURES.presence) ?? 0],
    packed: packing ? packing === PACKED : undefined,
    delimited: encoding ? encoding === DELIMITED : undefined,
  }
}

function readMessage(message: Fields, depth: number): MessageDescriptor {
  if (depth > limits.nesting) throw tooDeep()
  const oneofs = message.messages(MESSAGE.oneof).map((oneof) => oneof.text(ONEOF.name))
  return {
    name: message.text(MESSAGE.name) ?? '',
    fields: message.messages(MESSAGE.field).map((field) => readField(field, oneofs)),
    messages: message.messages(MESSAGE.message).map((nested) => readMessage(nested, depth + 1)),
    enums: message.messages(MESSAGE.enum).map(readEnum),
    extensions: message.messages(MESSAGE.extension).map((field) => readField(field, [])),
    mapEntry: message.message(MESSAGE.options).number(OPTIONS.mapEntry) ? 'written' : undefined,
  }
}

function readEnum(descriptor: Fields): EnumDescriptor {
  const values = descriptor
    .messages(ENUM.value)
    .map(
      (value) => [value.text(ENUM_VALUE.name) ?? '', value.number(ENUM_VALUE.number) ?? 0] as const,
    )
  return { name: descriptor.text(ENUM.name) ?? '', values: new Map(values) }
}

function readField(field: Fields, oneofs: readonly (string | undefined)[]): FieldDescriptor {
  const type = TYPES[field.number(FIELD.type) ?? 0] ?? ''
  const label = field.number(FIELD.label)
  const options = field.message(FIELD.options)
  const packed = options.number(OPTIONS.packed)
  const isOptional = field.number(FIELD.proto3Optional) === 1
  const implied: Features = {
    presence: label === LABEL.required ? 'LEGACY_REQUIRED' : isOptional ? 'EXPLICIT' : undefined,
    packed: packed === undefined ? undefined : packed === 1,
    delimited: type === 'group' || undefined,
  }
  return {
    name: field.text(FIELD.name) ?? '',
    number: field.number(FIELD.number) ?? 0,
    isRepeated: label === LABEL.repeated,
    type: field.text(FIELD.typeName) ?? type,
    features: mergeFeatures(readFeatures(options.message(OPTIONS.fieldFeatures)), implied),
    oneof: oneofs[field.number(FIELD.oneof) ?? -1],
    jsonName: field.text(FIELD.jsonName),
    defaultValue: readDefault(field.allBytes(FIELD.default).at(-1), type),
    extendee: field.text(FIELD.extendee),
  }
}

/** A descriptor holds a string's default as it is, and that of bytes with C's escapes. */
function readDefault(
  stored: Uint8Array | undefined,
  type: string,
): FieldDescriptor['defaultValue'] {
  if (stored === undefined || type === 'string') return stored
  return type === 'bytes' ? unescapeBytes(readUtf8(stored)) : readUtf8(stored)
}
