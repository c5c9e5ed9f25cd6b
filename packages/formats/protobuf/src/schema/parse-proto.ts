// protobufjs parses schemas. Reading and writing are done here, since its values are not exact.
import { RowtailError } from '@rowtail/core'
import { lazy, loadLibrary } from '@rowtail/core/internal'
import type * as Pb from 'protobufjs'
import libraries from '../libraries.cjs'
import { keepingFieldIndex } from './keep-field-index.js'
import { type Field, type Message, type Scalar, SCALARS } from './model.js'

const library = lazy(() => loadLibrary(libraries.protobufjs) as typeof Pb)

/** Gives the text of an import, if it can be found. */
export type Importer = (name: string) => string | undefined

/** Files that registries take for granted, beside Google's own. */
const COMMON: Readonly<Record<string, string>> = {
  'confluent/type/decimal.proto':
    'package confluent.type; message Decimal { bytes value = 1; uint32 precision = 2; int32 scale = 3; }',
  'google/type/date.proto':
    'package google.type; message Date { int32 year = 1; int32 month = 2; int32 day = 3; }',
  'google/type/timeofday.proto':
    'package google.type; message TimeOfDay { int32 hours = 1; int32 minutes = 2; int32 seconds = 3; int32 nanos = 4; }',
  'google/type/money.proto':
    'package google.type; message Money { string currency_code = 1; int64 units = 2; int32 nanos = 3; }',
  'google/type/latlng.proto':
    'package google.type; message LatLng { double latitude = 1; double longitude = 2; }',
}

const MAX_FIELD_NUMBER = 2 ** 29 - 1

/** The parser would round a long default to a double, so it is passed on as another option's text. */
const LONG_DEFAULT = /([[,]\s*)default\s*=\s*(-?\d{16,}|-?0x[\da-f]{13,})\b(?![.])/gi

/** The top-level messages of a `.proto` file, in their order. `references` are files that it needs, by no name. */
export function parseProto(
  text: string,
  references: readonly string[] = [],
  importer?: Importer,
): Message[] {
  const { Root, parse, common, Namespace } = library()
  const root = new Root()
  const [seen, missing] = [new Set<string>(), [] as string[]]
  const waiting: string[] = []
  function add(source: string, into: Pb.Root): void {
    const { imports = [], weakImports = [] } = parse(
      source.replace(LONG_DEFAULT, '$1(exact) = "$2"'),
      into,
      {
        keepCase: true,
      },
    )
    waiting.push(...imports, ...weakImports)
  }
  return explained(missing, () => {
    add(text, root)
    const own = typesIn(root)
    for (const reference of references) add(reference, root)
    for (const name of waiting) {
      if (seen.has(name)) continue
      seen.add(name)
      const known = Object.hasOwn(COMMON, name) ? `syntax = "proto3"; ${COMMON[name]}` : undefined
      const google = name.startsWith('google/protobuf/') ? common.get(name) : null
      const source = google ? undefined : importer?.(name)
      if (source !== undefined) add(source, root)
      else if (google || known) {
        const standIn = google ? Root.fromJSON(google) : parse(known!, { keepCase: true }).root
        // A reference may have brought its own copy.
        if (!typesIn(standIn).some(({ fullName }) => root.lookup(fullName) instanceof Namespace))
          if (google) root.addJSON(google.nested!)
          else add(known!, root)
      } else missing.push(name)
    }
    return toModel(root, own)
  })
}

/** The files that a `.proto` file imports. */
export function importsOf(text: string): string[] {
  const { imports = [], weakImports = [] } = keepingFieldIndex(library(), () =>
    library().parse(text),
  )
  return [...imports, ...weakImports]
}

/** The top-level messages of a `FileDescriptorSet`, but for Google's own. */
export function parseDescriptorSet(bytes: Uint8Array): Message[] {
  const { Root } = library()
  loadLibrary(libraries.descriptors)
  return explained([], () => {
    const root = (
      Root as unknown as { fromDescriptor(bytes: Uint8Array, options: object): Pb.Root }
    ).fromDescriptor(bytes, { keepCase: true })
    return toModel(
      root,
      typesIn(root).filter(({ fullName }) => !fullName.startsWith('.google.protobuf.')),
    )
  })
}

function explained(missing: readonly string[], parse: () => Message[]): Message[] {
  try {
    return keepingFieldIndex(library(), parse)
  } catch (cause) {
    if (cause instanceof RowtailError) throw cause
    const hint =
      missing.length > 0 ? `These imports were not found: ${missing.join(', ')}.` : undefined
    throw new RowtailError(
      'INVALID_SCHEMA',
      `the Protobuf schema is not valid: ${(cause as Error).message}`,
      { cause, hint },
    )
  }
}

function typesIn({ nestedArray }: Pb.NamespaceBase): Pb.Type[] {
  const { Type, Namespace } = library()
  return nestedArray.flatMap((item) =>
    item instanceof Type ? item : item instanceof Namespace ? typesIn(item) : [],
  )
}

function toModel(root: Pb.Root, top: readonly Pb.Type[]): Message[] {
  const { Type, Enum, MapField } = library()
  // Extensions of what was not imported are custom options, which say nothing of the bytes.
  root.deferred = []
  root.resolveAll()
  const made = new Map<Pb.Type, Message>()
  const plain = {
    jsonName: undefined,
    shape: 'single',
    presence: false,
    proto3: false,
    required: false,
    packed: false,
    delimited: false,
    oneof: undefined,
    declared: undefined,
  } as const

  function valueOf({ type, resolvedType }: Pb.Field): Pick<Field, 'type' | 'symbols'> {
    if (resolvedType instanceof Type) return { type: messageOf(resolvedType), symbols: undefined }
    if (resolvedType instanceof Enum)
      return { type: 'int32', symbols: new Map(Object.entries(resolvedType.values)) }
    return { type: type as Scalar, symbols: undefined }
  }

  function fieldOf(field: Pb.Field): Field {
    const { id: number, options, partOf, repeated } = field
    if (!(number >= 1 && number <= MAX_FIELD_NUMBER))
      throw new RangeError(
        `the number of the field ${field.name} is not from 1 to ${MAX_FIELD_NUMBER}`,
      )
    const name = field.name.startsWith('.') ? `[${field.name.slice(1)}]` : field.name
    const named = { ...plain, name, number, jsonName: options?.json_name as string | undefined }
    const value = valueOf(field)
    if (field instanceof MapField) {
      const key = {
        ...plain,
        name: 'key',
        number: 1,
        type: field.keyType as Scalar,
        symbols: undefined,
      }
      const fields = [key, { ...plain, ...value, name: 'value', number: 2 }]
      return { ...named, shape: 'map', symbols: undefined, type: { name, fields, nested: [] } }
    }
    const { type } = value
    const declared = (options?.['(exact)'] ?? options?.default) as string | number | undefined
    const group =
      field.resolvedType instanceof Type &&
      (field.resolvedType as { group?: boolean }).group === true
    return {
      ...named,
      ...value,
      ...(group && { name: name.toLowerCase() }),
      shape: repeated ? 'list' : 'single',
      presence: !repeated && (typeof type !== 'string' || Boolean(field.hasPresence)),
      proto3:
        !field.fullName.startsWith('.google.protobuf.') &&
        (field.parent as { _features?: { field_presence?: string } })._features?.field_presence ===
          'IMPLICIT',
      required: field.required,
      packed: repeated && typeof type === 'string' && SCALARS[type] !== 2 && field.packed,
      delimited: field.delimited,
      oneof: partOf && partOf.oneof.length > 1 ? partOf.name : undefined,
      declared: declared === undefined ? undefined : `${declared}`,
    }
  }

  function messageOf(type: Pb.Type): Message {
    if (!made.has(type)) {
      const [fields, nested] = [[] as Field[], [] as Message[]]
      made.set(type, { name: type.fullName.slice(1), fields, nested })
      fields.push(...type.fieldsArray.map(fieldOf))
      nested.push(...typesIn(type).map(messageOf))
    }
    return made.get(type)!
  }
  return top.map(messageOf)
}
