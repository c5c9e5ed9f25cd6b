// From a schema's text or descriptors to its messages: parse each file, follow the imports, and link the names.
import { RowtailError } from '@rowtail/core'
import { fromBase64, isParseError } from '@rowtail/core/internal'
import { commonFile, WELL_KNOWN_FILES } from './common-files.js'
import type { FileDescriptor } from './descriptor.js'
import { link } from './link.js'
import type { Message } from './model.js'
import { parseDescriptorFiles, parseFileDescriptor } from './parse-descriptor.js'
import { parseText } from './parse-text.js'
import { invalidSchema } from './proto-tokens.js'

/** Gives the text of an import, if it can be found. */
export type Importer = (name: string) => string | undefined

/** Confluent's Python and .NET serializers register a file's descriptor in base64. No text lacks both spaces and braces. */
function parseFile(schema: string): FileDescriptor {
  const bytes = /^[A-Za-z\d+/]+=*$/.test(schema) ? fromBase64(schema) : undefined
  return asSchemaErrors(() => (bytes ? parseFileDescriptor(bytes) : parseText(schema)))
}

function asSchemaErrors<T>(parse: () => T): T {
  try {
    return parse()
  } catch (error) {
    throw isParseError(error) ? invalidSchema(error.reason) : error
  }
}

function withImports(
  own: readonly FileDescriptor[],
  given: readonly FileDescriptor[],
  importer?: Importer,
): Message[] {
  const others = [...given]
  const missing: string[] = []
  const wanted = new Set(
    [...own, ...given].flatMap(({ imports }) => imports.map(({ name }) => name)),
  )
  const present = new Set([...own, ...given].map(({ name }) => name))
  for (const name of wanted) {
    if (name === 'google/protobuf/any.proto') WELL_KNOWN_FILES.forEach((other) => wanted.add(other))
    if (present.has(name)) continue
    const text = WELL_KNOWN_FILES.includes(name)
      ? commonFile(name)
      : (importer?.(name) ?? commonFile(name))
    if (text === undefined) {
      missing.push(name)
      continue
    }
    const file = { ...parseImport(name, text), name }
    others.push(file)
    for (const imported of file.imports) wanted.add(imported.name)
  }
  return link(own, others, missing)
}

function parseImport(name: string, text: string): FileDescriptor {
  try {
    return parseFile(text)
  } catch (error) {
    if (!(error instanceof RowtailError)) throw error
    throw new RowtailError(error.code, `in ${name}, ${error.reason}`, { cause: error })
  }
}

/** The top-level messages of a `.proto` file, in their order. `references` are files that it needs, by no name. */
export function parseProto(
  text: string,
  references: readonly string[] = [],
  importer?: Importer,
): Message[] {
  const unnamed = references.map((reference) => ({ ...parseFile(reference), name: undefined }))
  return withImports([parseFile(text)], unnamed, importer)
}

/** The files that a `.proto` file imports. */
export function importsOf(text: string): string[] {
  return parseFile(text).imports.map(({ name }) => name)
}

/** The top-level messages of a `FileDescriptorSet`, but for Google's own. */
export function parseDescriptorSet(bytes: Uint8Array): Message[] {
  const files = asSchemaErrors(() => parseDescriptorFiles(bytes))
  const isGoogles = ({ packageName }: FileDescriptor): boolean => packageName === 'google.protobuf'
  return withImports(
    files.filter((file) => !isGoogles(file)),
    files.filter(isGoogles),
  )
}
