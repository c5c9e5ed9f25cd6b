import { RowtailError } from '@rowtail/core'
import { conflictingOptions, decodeUtf8, readWholeFile } from '@rowtail/core/internal'
import type { ProtobufOptions } from '../options.js'
import type { Message } from './model.js'
import { parseDescriptorSet, parseProto } from './parse-proto.js'

const textOf = (bytes: Uint8Array): string =>
  new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8')
    .decode(bytes)
    .replace(/\r\n?/g, '\n')

/** Bytes that are not UTF-8 do no harm in a comment. In a default, half a surrogate pair makes them an error. */
function markInvalidBytes(text: string, bytes: Uint8Array): string {
  return decodeUtf8(bytes) === undefined ? text.replaceAll('\ufffd', '\udcff') : text
}

/** The schema that options name. A descriptor set has no `text`, and `imports` holds the files that it needed, by name. */
export function loadSchema(
  format: string,
  { schema, schemaFile: file }: ProtobufOptions,
):
  | { text: string | undefined; imports: ReadonlyMap<string, string>; messages: Message[] }
  | undefined {
  const imports = new Map<string, string>()
  if (schema !== undefined && file !== undefined)
    throw conflictingOptions(`${format}.schema`, `${format}.schema-file`)
  if (schema !== undefined) return { text: schema, imports, messages: parseProto(schema) }
  if (file === undefined) return undefined
  // Only this needs Node.
  const { statSync } = process.getBuiltinModule('node:fs')
  const path = process.getBuiltinModule('node:path')
  const option = `${format}.schema-file`
  const isFile = (place: string): boolean =>
    statSync(place, { throwIfNoEntry: false })?.isFile() ?? false

  function importer(name: string): string | undefined {
    for (let folder = path.resolve(file!); folder !== (folder = path.dirname(folder));) {
      if (!isFile(path.join(folder, name))) continue
      const bytes = readWholeFile(path.join(folder, name))
      imports.set(name, textOf(bytes))
      return markInvalidBytes(imports.get(name)!, bytes)
    }
    return undefined
  }
  try {
    const bytes = readWholeFile(file)
    if (isDescriptorSet(bytes))
      return { text: undefined, imports, messages: parseDescriptorSet(bytes) }
    const text = textOf(bytes)
    const messages = parseProto(markInvalidBytes(text, bytes), [], importer)
    return { text, imports, messages }
  } catch (error) {
    const { reason = (error as Error).message, hint } = error as RowtailError
    throw new RowtailError('INVALID_OPTION', `${file}: ${reason}`, { option, hint, cause: error })
  }
}

/** It starts with the tag of its first file, and holds control characters, which no source does. */
function isDescriptorSet(bytes: Uint8Array): boolean {
  return bytes[0] === 10 && bytes.some((byte) => byte < 9 || byte === 0x12)
}
