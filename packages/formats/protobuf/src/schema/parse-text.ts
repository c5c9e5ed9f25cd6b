// The grammar of a `.proto` file, as far as it says something about the bytes of a message. Services and
// custom options are passed over. What `protoc` would refuse is accepted wherever its meaning is clear.
import { limits } from '@rowtail/core'
import { tooDeep } from '@rowtail/core/internal'
import {
  camelCase,
  type Declarations,
  defaultFeatures,
  type EnumDescriptor,
  type Features,
  type FieldDescriptor,
  type FileDescriptor,
  mergeFeatures,
  type MessageDescriptor,
} from './descriptor.js'
import { ProtoTokens } from './proto-tokens.js'

/** Options by their names. One that was given in braces has an entry for each member, such as `features.x`. */
type Options = Map<string, string | Uint8Array>

/** Where a field is declared. */
interface Place {
  /** Takes the message that a group or a map implies. */
  readonly scope: Declarations
  readonly depth: number
  readonly oneof?: string
  readonly extendee?: string
}

const LABELS = ['optional', 'required', 'repeated']

export function parseText(source: string): FileDescriptor {
  const tokens = new ProtoTokens(source)
  const options: Options = new Map()
  let syntax = 'proto2'
  const file: FileDescriptor = {
    name: undefined,
    packageName: '',
    features: {},
    imports: [],
    messages: [],
    enums: [],
    extensions: [],
  }
  while (tokens.current.kind !== 'end') {
    if (tokens.accept(';') || readDeclaration(tokens, file, 0)) continue
    if (tokens.accept('service')) {
      tokens.word()
      tokens.expect('{')
      tokens.skipBlock()
      continue
    }
    if (tokens.accept('syntax') || tokens.accept('edition')) syntax = readSyntax(tokens)
    else if (tokens.accept('package')) file.packageName = tokens.dottedName()
    else if (tokens.accept('option')) readOption(tokens, options)
    else if (tokens.accept('import')) {
      const modifier = tokens.current.kind === 'word' ? tokens.word() : undefined
      file.imports.push({ name: tokens.text(), isPublic: modifier === 'public' })
    } else throw tokens.unexpected("a declaration such as 'message'")
    tokens.expect(';')
  }
  file.features = mergeFeatures(defaultFeatures(syntax), featuresOf(options))
  return file
}

function readSyntax(tokens: ProtoTokens): string {
  tokens.expect('=')
  const syntax = tokens.text()
  if (/^(?:proto[23]|20\d\d)$/.test(syntax)) return syntax
  throw tokens.error(`'${syntax}' is no syntax or edition`)
}

function readOption(tokens: ProtoTokens, options: Options): void {
  let name = ''
  while (!tokens.accept('=')) {
    if (tokens.current.text === ';') throw tokens.unexpected("'='")
    name += tokens.next().text
  }
  if (!tokens.accept('{')) {
    options.set(name, tokens.current.kind === 'string' ? tokens.bytes() : tokens.constant())
  } else if (name === 'features') readFeatureBlock(tokens, options)
  else tokens.skipBlock()
}

/** Reads `{ field_presence: IMPLICIT }`. A language's own features, in square brackets, are passed over. */
function readFeatureBlock(tokens: ProtoTokens, options: Options): void {
  while (!tokens.accept('}')) {
    const { text } = tokens.next()
    if (text === '{') tokens.skipBlock()
    else if (tokens.accept(':') && tokens.current.kind === 'word')
      options.set(`features.${text}`, tokens.word())
  }
}

/** The options in square brackets after a field or an enum's value, if there are any. */
function readOptionList(tokens: ProtoTokens): Options {
  const options: Options = new Map()
  if (!tokens.accept('[')) return options
  do readOption(tokens, options)
  while (tokens.accept(','))
  tokens.expect(']')
  return options
}

function featuresOf(options: Options): Features {
  const packing = options.get('features.repeated_field_encoding') ?? options.get('packed')
  const encoding = options.get('features.message_encoding')
  return {
    presence: options.get('features.field_presence') as Features['presence'],
    packed: packing === undefined ? undefined : packing === 'PACKED' || packing === 'true',
    delimited: encoding === undefined ? undefined : encoding === 'DELIMITED',
  }
}

/** Whether the keyword comes next and starts a declaration. A field's type may have a keyword's name. */
function acceptKeyword(tokens: ProtoTokens, keyword: string): boolean {
  if (tokens.current.text !== keyword) return false
  const isField = tokens.after(tokens.after(tokens.current)).text === '='
  return !isField && tokens.accept(keyword)
}

/** Reads a message, an enum or an `extend` block, and says whether one came next. */
function readDeclaration(tokens: ProtoTokens, scope: Declarations, depth: number): boolean {
  const hasVisibility = /^(?:export|local)$/.test(tokens.current.text)
  if (hasVisibility && /^(?:message|enum)$/.test(tokens.after(tokens.current).text)) tokens.next()
  if (acceptKeyword(tokens, 'message'))
    scope.messages.push(readMessage(tokens, tokens.word(), depth))
  else if (acceptKeyword(tokens, 'enum')) scope.enums.push(readEnum(tokens))
  else if (acceptKeyword(tokens, 'extend')) {
    const place = { scope, depth, extendee: tokens.dottedName() }
    readBlock(tokens, () => scope.extensions.push(readField(tokens, place)))
  } else return false
  return true
}

/** Reads a pair of braces. It gives the options inside, and leaves every other statement to `readStatement`. */
function readBlock(tokens: ProtoTokens, readStatement: () => void): Options {
  const options: Options = new Map()
  tokens.expect('{')
  while (!tokens.accept('}')) {
    if (tokens.accept(';')) continue
    if (tokens.accept('option')) readOption(tokens, options)
    else if (acceptKeyword(tokens, 'reserved') || acceptKeyword(tokens, 'extensions'))
      skipRanges(tokens)
    else readStatement()
  }
  return options
}

function skipRanges(tokens: ProtoTokens): void {
  while (!tokens.accept(';')) {
    if (tokens.next().text === '{') tokens.skipBlock()
  }
}

function emptyMessage(name: string): MessageDescriptor {
  return { name, fields: [], messages: [], enums: [], extensions: [], mapEntry: undefined }
}

function readMessage(tokens: ProtoTokens, name: string, outerDepth: number): MessageDescriptor {
  const depth = outerDepth + 1
  if (depth > limits.nesting) throw tooDeep()
  const message = emptyMessage(name)
  const options = readBlock(tokens, () => {
    if (readDeclaration(tokens, message, depth)) return
    if (acceptKeyword(tokens, 'oneof')) {
      const place = { scope: message, depth, oneof: tokens.word() }
      readBlock(tokens, () => message.fields.push(readField(tokens, place)))
    } else message.fields.push(readField(tokens, { scope: message, depth }))
  })
  if (options.get('map_entry') === 'true') message.mapEntry = 'written'
  return message
}

function readEnum(tokens: ProtoTokens): EnumDescriptor {
  const name = tokens.word()
  const values = new Map<string, number>()
  readBlock(tokens, () => {
    const symbol = tokens.word()
    tokens.expect('=')
    values.set(symbol, tokens.integer())
    readOptionList(tokens)
    tokens.expect(';')
  })
  return { name, values }
}

function readField(tokens: ProtoTokens, { scope, depth, oneof, extendee }: Place): FieldDescriptor {
  const label = LABELS.includes(tokens.current.text) ? tokens.word() : undefined
  let type = tokens.dottedName()
  const entryTypes = type === 'map' && tokens.accept('<') ? readEntryTypes(tokens) : undefined
  let name = tokens.word()
  tokens.expect('=')
  const number = tokens.integer()
  const options = readOptionList(tokens)
  const isGroup = type === 'group' && tokens.current.text === '{'
  if (isGroup) {
    scope.messages.push(readMessage(tokens, name, depth))
    type = name
    name = name.toLowerCase()
  } else tokens.expect(';')
  if (entryTypes) {
    type = `${camelCase(`_${name}`)}Entry`
    scope.messages.push(mapEntry(type, entryTypes))
  }
  const implied: Features = {
    presence:
      label === 'required' ? 'LEGACY_REQUIRED' : label === 'optional' ? 'EXPLICIT' : undefined,
    delimited: isGroup || undefined,
  }
  const jsonName = options.get('json_name')
  return {
    name,
    number,
    isRepeated: label === 'repeated' || entryTypes !== undefined,
    type,
    features: mergeFeatures(featuresOf(options), implied),
    oneof,
    jsonName: jsonName instanceof Uint8Array ? new TextDecoder().decode(jsonName) : undefined,
    defaultValue: options.get('default'),
    extendee,
  }
}

function readEntryTypes(tokens: ProtoTokens): [key: string, value: string] {
  const key = tokens.dottedName()
  tokens.expect(',')
  const value = tokens.dottedName()
  tokens.expect('>')
  return [key, value]
}

function mapEntry(name: string, types: readonly string[]): MessageDescriptor {
  const fields = types.map((type, index): FieldDescriptor => ({
    name: index === 0 ? 'key' : 'value',
    number: index + 1,
    isRepeated: false,
    type,
    features: {},
    oneof: undefined,
    jsonName: undefined,
    defaultValue: undefined,
    extendee: undefined,
  }))
  return { ...emptyMessage(name), fields, mapEntry: 'implied' }
}
