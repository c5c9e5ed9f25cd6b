// Our model of a `.proto` file, judged by the descriptors that `protoc` makes of it.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { googleTypesFolder } from '@rowtail/broker'
import { fieldNamed, parseDescriptorSet, parseProto } from '@rowtail/protobuf/internal'
import { propertyRuns, runProtoc, testWith } from '@rowtail/test-support'
import fc from 'fast-check'
import descriptors from 'protobufjs/ext/descriptor/index.js'
import { afterAll, expect, test } from 'vitest'
import { forProtoc, protoFiles } from './proto-files.js'

const folder = mkdtempSync(join(tmpdir(), 'rowtail-protoc-'))
afterAll(() => rmSync(folder, { recursive: true }))

/** The descriptor set of `main.proto`, or `undefined` if `protoc` refuses the files. */
function compile(files, ...flags) {
  for (const [name, text] of Object.entries(files))
    writeFileSync(join(folder, name), forProtoc(text))
  const output = join(folder, 'set.desc')
  const { status } = runProtoc([
    `-I${folder}`,
    ...flags,
    '--include_imports',
    `-o${output}`,
    'main.proto',
  ])
  return status === 0 ? readFileSync(output) : undefined
}

/** Every message that the top-level ones hold or use, by its name. */
function reachable(top) {
  const found = new Map()
  const queue = [...top]
  for (const message of queue) {
    if (found.has(message.name)) continue
    found.set(message.name, message)
    queue.push(
      ...message.nested,
      ...message.fields.map(({ type }) => type).filter((type) => type.name),
    )
  }
  return found
}

/** A default's text as a value, since `0x1F` and `31` are one. */
function defaultOf({ declared }) {
  if (typeof declared !== 'string') return declared && [...declared]
  if (/^0[0-7]+$/.test(declared)) return parseInt(declared, 8)
  return /^-?\d{16,}$/.test(declared) || Number.isNaN(Number(declared))
    ? declared
    : Number(declared)
}

const plainFields = ({ fields }) =>
  fields.map((field) => ({
    ...field,
    type: field.type.name ?? field.type,
    declared: defaultOf(field),
    jsonName: undefined,
  }))

/** What a descriptor set says of each message's fields, as another library reads it. */
function describedFields(set) {
  const { FileDescriptorSet } = descriptors
  const { file: files } = FileDescriptorSet.toObject(FileDescriptorSet.decode(set), {
    enums: String,
    arrays: true,
  })
  const messages = new Map()
  const enums = new Map()
  function visit(scope, holder) {
    for (const { name, value } of holder.enumType)
      enums.set(
        `${scope}.${name}`,
        new Map(value.map((symbol) => [symbol.name, symbol.number ?? 0])),
      )
    for (const message of holder.messageType ?? holder.nestedType) {
      messages.set(`${scope}.${message.name}`, message)
      visit(`${scope}.${message.name}`, message)
    }
  }
  for (const file of files) visit(file.package ? `.${file.package}` : '', file)
  const describe = (field, { oneofDecl }) => ({
    name: field.name,
    number: field.number,
    type: enums.has(field.typeName)
      ? 'int32'
      : (field.typeName?.slice(1) ?? field.type.slice('TYPE_'.length).toLowerCase()),
    symbols: enums.get(field.typeName),
    shape: messages.get(field.typeName)?.options?.mapEntry
      ? 'map'
      : field.label === 'LABEL_REPEATED'
        ? 'list'
        : 'single',
    oneof: field.proto3Optional ? undefined : oneofDecl[field.oneofIndex]?.name,
    ...(field.jsonName.includes(' ') && { jsonName: field.jsonName }),
    ...(field.type === 'TYPE_GROUP' && { delimited: true }),
    ...(field.label === 'LABEL_REQUIRED' && { required: true }),
    ...(field.options?.packed !== undefined && { packed: field.options.packed }),
  })
  return (name) =>
    messages.get(`.${name}`).field.map((field) => ({
      parts: describe(field, messages.get(`.${name}`)),
      nameInJson: field.jsonName,
    }))
}

function expectAgreement(top, set) {
  const wanted = describedFields(set)
  const fromDescriptors = reachable(parseDescriptorSet(set))
  for (const [name, message] of reachable(top)) {
    const fields = message.fields.map((field) => ({
      ...field,
      type: field.type.name ?? field.type,
    }))
    expect(fields, name).toMatchObject(wanted(name).map(({ parts }) => parts))
    expect(fromDescriptors.has(name) || name.startsWith('google.protobuf.'), name).toBe(true)
    for (const { parts, nameInJson } of wanted(name))
      expect(fieldNamed(message, nameInJson)?.name).toBe(parts.name)
    // The descriptors also have the defaults and the editions' features, which the other library does not resolve.
    if (fromDescriptors.has(name))
      expect(plainFields(message), name).toEqual(plainFields(fromDescriptors.get(name)))
  }
}

test('generated files have the model that protoc gives them', () => {
  const runs = propertyRuns(600)
  let judged = 0
  fc.assert(
    fc.property(protoFiles, (files) => {
      const set = compile(files)
      if (!set) return
      const top = parseProto(files['main.proto'], [], (name) => files[name])
      if (top.length > 0) judged++
      expectAgreement(top, set)
      // A registry gives the imported file without its name.
      expectAgreement(parseProto(files['main.proto'], [files['lib.proto']]), set)
    }),
    { seed: 23, numRuns: runs },
  )
  expect(judged).toBeGreaterThan(runs / 6)
})

testWith(
  ['java', 'mvn'],
  "the built-in google/type and google/protobuf files are Google's own",
  async () => {
    const home = await googleTypesFolder()
    const typeFiles = readdirSync(join(home, 'google/type')).map((name) => `google/type/${name}`)
    const wellKnown = ['any', 'duration', 'empty', 'field_mask', 'struct', 'timestamp', 'wrappers']
    const imports = [...typeFiles, ...wellKnown.map((name) => `google/protobuf/${name}.proto`)]
    const types = typeFiles.flatMap((name) =>
      Array.from(
        readFileSync(join(home, name), 'utf8').matchAll(/^(?:message|enum) (\w+)/gm),
        ([, type]) => `google.type.${type}`,
      ),
    )
    types.push(
      ...['Any', 'Empty', 'FieldMask', 'Struct', 'Timestamp', 'UInt64Value'].map(
        (name) => `google.protobuf.${name}`,
      ),
    )
    const text = `syntax = "proto3"; ${imports.map((name) => `import "${name}";`).join(' ')}
    message All { ${types.map((type, index) => `${type} f${index} = ${index + 1};`).join(' ')} }`
    expect(typeFiles.length).toBeGreaterThanOrEqual(16)
    expectAgreement(parseProto(text), compile({ 'main.proto': text }, `-I${home}`))
  },
)
