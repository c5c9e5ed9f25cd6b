import { compileDatumPrinter, compileDatumReader, parseSchema } from '@rowtail/avro/internal'
import { formatType } from '@rowtail/core'
import { stringify } from '@rowtail/json'
import { propertyRuns } from '@rowtail/test-support'
import fc from 'fast-check'
import { expect, test } from 'vitest'

function long(value) {
  const bytes = []
  let rest = BigInt.asUintN(64, (BigInt(value) << 1n) ^ (BigInt(value) >> 63n))
  for (; rest > 127n; rest >>= 7n) bytes.push(Number(rest & 127n) | 128)
  return [...bytes, Number(rest)]
}
const sized = (bytes) => [...long(bytes.length), ...bytes]
const bytesOf = (List) => (value) => [...new Uint8Array(List.of(value).buffer)]

const text = fc
  .string({
    unit: fc.constantFrom(...'aaab "\\/\n\x01\x7f\x85é中😀\u2028\u202e\ufffd', 'plain text '),
    maxLength: 24,
    size: 'max',
  })
  .map((value) => sized(Buffer.from(value)))
const longs = fc
  .tuple(fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }), fc.bigInt({ min: 0n, max: 63n }))
  .map(([value, shift]) => long(value >> shift))
const ints = fc.integer().map(long)
const doubles = fc.oneof(
  fc.double(),
  fc.integer().map((cents) => cents / 100),
)

/** Each is a schema with the bytes of its values. */
const { row } = fc.letrec((tie) => ({
  scalar: fc.constantFrom(
    ['null', fc.constant([])],
    ['boolean', fc.constantFrom([0], [1])],
    ['string', text],
    ['string', text],
    ['bytes', text],
    ['int', ints],
    ['long', longs],
    ['double', doubles.map(bytesOf(Float64Array))],
    ['float', doubles.map(bytesOf(Float32Array))],
    [{ type: 'enum', symbols: ['A', 'B'] }, fc.constantFrom([0], [2])],
    [{ type: 'int', logicalType: 'date' }, fc.nat(50_000).map(long)],
    [{ type: 'long', logicalType: 'timestamp-micros' }, ints],
    [{ type: 'bytes', logicalType: 'decimal', precision: 9, scale: 2 }, fc.constant([2, 200])],
  ),
  list: fc
    .tuple(fc.boolean(), tie('single'))
    .map(([isMap, [type, bytes]]) => [
      isMap ? { type: 'map', values: type } : { type: 'array', items: type },
      fc
        .array(isMap ? fc.tuple(text, bytes) : bytes, { maxLength: 3 })
        .map((items) => (items.length > 0 ? [...long(items.length), ...items.flat(2), 0] : [0])),
    ]),
  row: fc
    .array(fc.oneof(tie('single'), tie('union')), { minLength: 1, maxLength: 5 })
    .map((fields) => [
      { type: 'record', fields: fields.map(([type], at) => ({ name: 'f'.repeat(at + 1), type })) },
      fc.tuple(...fields.map(([, bytes]) => bytes)).map((values) => values.flat()),
    ]),
  single: fc.oneof({ maxDepth: 3 }, tie('scalar'), tie('scalar'), tie('list'), tie('row')),
  union: fc
    .uniqueArray(fc.oneof(fc.constant(['null', fc.constant([])]), tie('single')), {
      minLength: 1,
      maxLength: 3,
      selector: ([type]) => type.type ?? type,
    })
    .map((branches) => [
      branches.map(([type]) => type),
      fc.oneof(...branches.map(([, bytes], at) => bytes.map((own) => [2 * at, ...own]))),
    ]),
}))

function named(schema) {
  let count = 0
  return JSON.stringify(schema, (_, part) =>
    part.fields || part.symbols ? { ...part, name: `n${count++}` } : part,
  )
}

function plainly(reader, bytes) {
  try {
    const decoded = reader.read(bytes, 0)
    return reader.unread() === 0 ? stringify(decoded) : undefined
  } catch (error) {
    expect(error.name).toBe('RowtailError')
  }
}

const holdsBytes = (value) =>
  value instanceof Uint8Array ||
  (value instanceof Object && [...(value.values?.() ?? Object.values(value))].some(holdsBytes))

/** A printed line has to mark such bytes, so the printer leaves them to the decoder. */
function mayHoldBytesInUnion(reader, bytes) {
  const decoded = reader.read(bytes, 0)
  return reader.columns.some(
    ({ name, type }) => formatType(type).includes('VARIANT') && holdsBytes(decoded[name]),
  )
}

test('a datum prints as its row does, and a damaged one is left to the decoder', () => {
  const seen = { sound: 0, damaged: 0 }
  const schemas = fc.sample(row, { seed: 1, numRuns: propertyRuns(400) })
  const bytewise = (content) => content && Buffer.from(content).toString('latin1')
  for (const [seed, [schema, values]] of schemas.entries()) {
    const schemaText = named(schema)
    const node = parseSchema(schemaText)
    const [print, reader] = [compileDatumPrinter(node), compileDatumReader(node)]
    const samples = fc.noBias(fc.tuple(values, fc.nat(), fc.nat(255)))
    for (const [value, place, byte] of fc.sample(samples, { seed, numRuns: 20 })) {
      const at = place % (value.length + 1)
      for (const variant of [value, value.slice(0, at), value.toSpliced(at, 1, byte)]) {
        const bytes = Buffer.from(variant)
        const [expected, printed] = [plainly(reader, bytes), print(bytes, 0)]
        if (expected && !printed && mayHoldBytesInUnion(reader, bytes)) continue
        seen[expected === undefined ? 'damaged' : 'sound']++
        expect(bytewise(printed), `${schemaText} ${bytes.toString('hex')}`).toBe(bytewise(expected))
      }
    }
  }
  expect(Math.min(seen.sound, seen.damaged)).toBeGreaterThan(12.5 * schemas.length)
})
