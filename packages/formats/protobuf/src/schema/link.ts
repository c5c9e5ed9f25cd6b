// Turns descriptors into the model that readers and writers use. Only the messages that are asked for, and
// those that they use, are linked. So a file of custom options may lack its own imports.
import { lazy } from '@rowtail/core/internal'
import { camelCase, type FileDescriptor, mergeFeatures } from './descriptor.js'
import { type Field, type Message, type Scalar, SCALARS, SIZED } from './model.js'
import { invalidSchema } from './proto-tokens.js'
import { qualify, type ScopedField, Symbols, type TypeSymbol } from './symbols.js'

type MessageSymbol = TypeSymbol & { kind: 'message' }

const MAX_FIELD_NUMBER = 2 ** 29 - 1

/** The top-level messages of the `own` files. `missing` names the imports that were not found, for an error's hint. */
export function link(
  own: readonly FileDescriptor[],
  others: readonly FileDescriptor[],
  missing: readonly string[],
): Message[] {
  const symbols = new Symbols([...own, ...others])
  const extensions = extensionsByMessage(symbols)
  const messages = new Map<MessageSymbol, Message>()
  /** Messages whose fields are still to be made. A queue, since a chain of messages may be longer than the stack. */
  const unfinished: [MessageSymbol, Field[]][] = []

  function messageOf(symbol: MessageSymbol): Message {
    if (!messages.has(symbol)) {
      const fields: Field[] = []
      const nested: Message[] = []
      const { name, file, descriptor } = symbol
      const inFile = lazy(() => finished(() => everyMessageOf(file)))
      messages.set(symbol, { name, fields, nested, inFile, findMessage })
      unfinished.push([symbol, fields])
      for (const inner of descriptor.messages) {
        if (inner.mapEntry !== 'implied') nested.push(declaredMessage(name, inner.name))
      }
    }
    return messages.get(symbol)!
  }

  function declaredMessage(scope: string, name: string): Message {
    const symbol = symbols.types.get(qualify(scope, name))!
    if (symbol.kind === 'message') return messageOf(symbol)
    throw invalidSchema(`${symbol.name} is declared twice`)
  }

  function everyMessageOf(file: FileDescriptor): Message[] {
    return [...symbols.types.values()].flatMap((symbol) =>
      symbol.kind === 'message' && symbol.file === file ? messageOf(symbol) : [],
    )
  }

  function findMessage(name: string): Message | undefined {
    const symbol = symbols.types.get(name)
    return symbol?.kind === 'message' ? finished(() => messageOf(symbol)) : undefined
  }

  /** Gives what `make` does, once all the messages that it began have their fields. After an error, they are forgotten. */
  function finished<T>(make: () => T): T {
    try {
      const result = make()
      for (const [symbol, fields] of unfinished) addFields(symbol, fields)
      return result
    } catch (error) {
      for (const [symbol] of unfinished) messages.delete(symbol)
      throw error
    } finally {
      unfinished.length = 0
    }
  }

  function addFields({ name: scope, file, descriptor }: MessageSymbol, fields: Field[]): void {
    const declared = descriptor.fields.map((field) => ({ descriptor: field, scope, file }))
    const oneofSizes = new Map<string | undefined, number>()
    for (const { oneof } of descriptor.fields)
      oneofSizes.set(oneof, (oneofSizes.get(oneof) ?? 0) + 1)
    for (const scoped of [...declared, ...(extensions.get(scope) ?? [])]) {
      const field = fieldOf(scoped)
      // A oneof of one field only gives it presence.
      const oneof = oneofSizes.get(field.oneof) === 1 ? undefined : field.oneof
      fields.push(descriptor.mapEntry ? asHalfOfEntry(field) : { ...field, oneof })
    }
    checkDistinct(scope, fields)
    if (descriptor.mapEntry) fields.sort((a, b) => a.number - b.number)
  }

  function fieldOf(scoped: ScopedField): Field {
    const { descriptor, scope, file } = scoped
    const { name, number, isRepeated, oneof, jsonName, extendee } = descriptor
    if (!(number >= 1 && number <= MAX_FIELD_NUMBER))
      throw invalidSchema(
        `the number of ${qualify(scope, name)} is not from 1 to ${MAX_FIELD_NUMBER}`,
      )
    const symbol = Object.hasOwn(SCALARS, descriptor.type) ? undefined : typeOf(scoped)
    const features = mergeFeatures(file.features, descriptor.features)
    const isMessage = symbol?.kind === 'message'
    const isMap = isMessage && isRepeated && isEntry(symbol)
    const scalar = (symbol ? 'int32' : descriptor.type) as Scalar
    const alwaysHasPresence = isMessage || oneof !== undefined || extendee !== undefined
    return {
      name: extendee === undefined ? name : `[${qualify(scope, name)}]`,
      jsonName: jsonName === camelCase(name) ? undefined : jsonName,
      number,
      type: isMessage ? messageOf(symbol) : scalar,
      symbols: symbol?.kind === 'enum' ? symbol.descriptor.values : undefined,
      shape: isMap ? 'map' : isRepeated ? 'list' : 'single',
      presence: !isRepeated && (alwaysHasPresence || features.presence !== 'IMPLICIT'),
      proto3: file.features.presence === 'IMPLICIT' && file.packageName !== 'google.protobuf',
      required: !isRepeated && features.presence === 'LEGACY_REQUIRED',
      packed: isRepeated && !isMessage && SCALARS[scalar] !== SIZED && features.packed === true,
      delimited: isMessage && !isMap && features.delimited === true,
      oneof,
      declared: descriptor.defaultValue,
    }
  }

  function typeOf(scoped: ScopedField): TypeSymbol {
    const { descriptor, scope } = scoped
    const symbol = symbols.resolve(descriptor.type, scoped)
    if (symbol?.kind === 'enum' && symbol.descriptor.values.size === 0)
      throw invalidSchema(`the enum ${symbol.name} has no values`)
    if (symbol) return symbol
    throw invalidSchema(
      `${qualify(scope, descriptor.name)} has the unknown type '${descriptor.type}'`,
      missing.length > 0 ? `These imports were not found: ${missing.join(', ')}.` : undefined,
    )
  }

  return finished(() =>
    own.flatMap((file) => file.messages.map(({ name }) => declaredMessage(file.packageName, name))),
  )
}

function isEntry({ descriptor }: MessageSymbol): boolean {
  const { mapEntry, fields } = descriptor
  const names = fields.map(({ name, number, isRepeated }) =>
    isRepeated ? '' : `${name}=${number}`,
  )
  return mapEntry !== undefined && names.sort().join() === 'key=1,value=2'
}

/** A map's key and value are never absent, and never delimited. */
function asHalfOfEntry(field: Field): Field {
  return { ...field, presence: false, proto3: false, required: false, delimited: false }
}

/** An extension of a message that was not imported is a custom option, which says nothing of the bytes. */
function extensionsByMessage(symbols: Symbols): Map<string, ScopedField[]> {
  const extensions = new Map<string, ScopedField[]>()
  for (const extension of symbols.extensions) {
    const extendee = extension.descriptor.extendee ?? ''
    const name = /\bgoogle\.protobuf\./.test(extendee)
      ? undefined
      : symbols.resolve(extendee, extension)?.name
    if (name === undefined) continue
    if (!extensions.has(name)) extensions.set(name, [])
    extensions.get(name)!.push(extension)
  }
  return extensions
}

function checkDistinct(message: string, fields: readonly Field[]): void {
  const seen = new Set<string | number>()
  for (const { name, number } of fields) {
    if (seen.has(name)) throw invalidSchema(`${message} has two fields named ${name}`)
    if (seen.has(number)) throw invalidSchema(`${message} has two fields with the number ${number}`)
    seen.add(name).add(number)
  }
}
