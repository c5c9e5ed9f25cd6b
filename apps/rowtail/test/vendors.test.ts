// A real Apicurio registry, and the bytes of Apicurio's, Glue's and the Node client's own serializers.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { SchemaRegistry } from '@kafkajs/confluent-schema-registry'
import { serializeWith, startApicurio } from '@rowtail/broker'
import { describeWith, runProtoc } from '@rowtail/test-support'
import { startTestRegistry } from '@rowtail/testing'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { captureOf } from './capture-of.js'
import { rowtail, rowtailAsync } from './run.js'

const record = (name, fields) => JSON.stringify({ type: 'record', name, namespace: 'pay', fields })
const SCHEMAS = {
  AVRO: record('Payment', [
    { name: 'cents', type: 'long' },
    { name: 'currency', type: 'string' },
    {
      name: 'payer',
      type: ['null', JSON.parse(record('Payer', [{ name: 'city', type: 'string' }]))],
    },
  ]),
  PROTOBUF: `syntax = "proto3"; package pay;
    message Charge { int64 charged = 1; string currency = 2; map<string, string> labels = 3; }
    message Payment { int64 cents = 1; string currency = 2; Payer payer = 3; }
    message Payer { string city = 1; }`,
  JSON: JSON.stringify({
    title: 'pay.Payment',
    properties: {
      cents: { type: 'integer' },
      currency: { type: 'string' },
      payer: { type: 'object', properties: { city: { type: 'string' } } },
    },
  }),
}
const ROW = { cents: 995, currency: 'EUR', payer: { city: 'Łódź' } }
const VALUES = {
  AVRO: JSON.stringify({ ...ROW, payer: { 'pay.Payer': ROW.payer } }),
  PROTOBUF: 'cents: 995 currency: "EUR" payer { city: "Łódź" }',
  JSON: JSON.stringify(ROW),
}
const TYPES = Object.keys(SCHEMAS)

const folder = mkdtempSync(join(tmpdir(), 'rowtail-vendors-'))
afterAll(() => rmSync(folder, { recursive: true }))
const protoFile = join(folder, 'pay.proto')
const avscFile = join(folder, 'pay.avsc')
writeFileSync(protoFile, SCHEMAS.PROTOBUF)
writeFileSync(avscFile, SCHEMAS.AVRO)

function requestFor(type, topic, config) {
  const request = {
    type,
    topic,
    config,
    schema: SCHEMAS[type],
    message: 'Payment',
    value: VALUES[type],
  }
  if (type !== 'PROTOBUF') return request
  runProtoc([`-I${folder}`, `-o${folder}/pay.desc`, 'pay.proto'])
  return { ...request, schema: readFileSync(join(folder, 'pay.desc'), 'base64') }
}

const captureOfSerialized = (topic, { value, headers }) =>
  captureOf([
    {
      topic,
      valueBase64: value,
      headers: headers.map(({ key, value }) => ({ key, valueBase64: value })),
    },
  ])

const NO_INDEXES = ['-O', 'protobuf-confluent.write-message-indexes=false']

/** The Node client writes and `tail` reads; then `produce` writes with the same subject, and the client reads. */
async function expectBothDirections(host, type, topic) {
  const options = { PROTOBUF: { messageName: 'Payment' } }
  const client = new SchemaRegistry({ host }, options)
  const schema = type === 'JSON' ? SCHEMAS.JSON.replace('{', '{"type":"object",') : SCHEMAS[type]
  const { id } = await client.register({ type, schema }, { subject: `${topic}-value` })
  // The client writes no message indexes, and these bytes would fit a Charge too.
  const flags = type === 'PROTOBUF' ? ['--message', 'Payment'] : []
  const valueBase64 = (await client.encode(id, ROW)).toString('base64')
  const read = await rowtailAsync(
    ['tail', '--file', '-', '--registry', host, ...flags],
    captureOf([{ topic, valueBase64 }]),
  )
  expect(read.lines, read.stderr).toMatchObject([{ row: ROW, schema: { id, name: 'pay.Payment' } }])

  const written = await rowtailAsync(
    [
      'produce',
      topic,
      '--dry-run',
      '--registry',
      host,
      ...flags,
      ...(type === 'PROTOBUF' ? NO_INDEXES : []),
    ],
    JSON.stringify(ROW),
  )
  const [{ value, valueBase64: encoded }] = written.lines
  const bytes = encoded ? Buffer.from(encoded, 'base64') : Buffer.from(value)
  expect(JSON.parse(JSON.stringify(await client.decode(bytes)).replace('"995"', '995'))).toEqual(
    ROW,
  )
}

describe('@kafkajs/confluent-schema-registry with its default settings, against startTestRegistry', () => {
  test.each(TYPES)('%s goes both ways', async (type) => {
    const registry = await startTestRegistry()
    try {
      await expectBothDirections(registry.url, type, 'node')
    } finally {
      await registry.close()
    }
  })
})

describeWith(['java', 'mvn'], 'a real Apicurio registry', () => {
  let server, ownApi, compatibleApi
  const written = new Map()

  async function create(artifactId, type, content, references) {
    const response = await fetch(`${ownApi}/groups/default/artifacts`, {
      method: 'POST',
      headers: {
        'x-registry-artifactid': artifactId,
        'x-registry-artifacttype': type,
        'content-type': references
          ? 'application/create.extended+json'
          : type === 'PROTOBUF'
            ? 'application/x-protobuf'
            : 'application/json',
      },
      body: references ? JSON.stringify({ content, references }) : content,
    })
    expect(response.status).toBe(200)
    return response.json()
  }

  const NO_HEADERS = { 'headers.enabled': 'false' }
  const HEADERS = { 'headers.enabled': 'true' }
  const CASES = [
    ...['AVRO', 'PROTOBUF'].flatMap((type) => [
      ['apicurio-2', type, {}],
      ['apicurio-2', type, { 'use-id': 'contentId' }],
      ['apicurio-2', type, NO_HEADERS],
      ['apicurio-2', type, { ...NO_HEADERS, 'use-id': 'contentId' }],
    ]),
    ['apicurio-2', 'AVRO', { 'avro.encoding': 'JSON' }],
    ['apicurio-2', 'AVRO', { ...NO_HEADERS, 'avro.encoding': 'JSON' }],
    ['apicurio-2', 'JSON', {}],
    ['apicurio-2', 'JSON', NO_HEADERS],
    ...TYPES.flatMap((type) => [
      ['apicurio-3', type, {}],
      ['apicurio-3', type, { 'use-id': 'globalId' }],
      ['apicurio-3', type, HEADERS],
      ['apicurio-3', type, { ...HEADERS, 'use-id': 'globalId' }],
    ]),
    ['apicurio-3', 'AVRO', { 'avro.encoding': 'JSON' }],
  ].map(([vendor, type, settings], index) => ({ vendor, type, settings, topic: `t${index}` }))

  beforeAll(async () => {
    server = await startApicurio()
    ownApi = `${server.url}/apis/registry/v2`
    compatibleApi = `${server.url}/apis/ccompat/v6`
    // Versions that share a text make the two kinds of id drift apart, so that one number names two schemas.
    const decoy = (name) => record(name, [{ name: 'flag', type: 'boolean' }])
    for (let index = 0; index < 6; index++) await create(`shared${index}`, 'AVRO', decoy('Shared'))
    for (const { type, topic } of CASES) await create(`${topic}-value`, type, SCHEMAS[type])
    for (let index = 0; index < 40; index++)
      await create(`later${index}`, 'AVRO', decoy(`Later${index}`))

    for (const vendor of ['apicurio-2', 'apicurio-3']) {
      const cases = CASES.filter((candidate) => candidate.vendor === vendor)
      const requests = cases.map(({ type, topic, settings }) => {
        const all = {
          url: ownApi,
          'artifact.version': '1',
          'serde.validation-enabled': 'false',
          ...settings,
        }
        const config = Object.entries(all).map(([key, text]) => [`apicurio.registry.${key}`, text])
        return requestFor(type, topic, Object.fromEntries(config))
      })
      const answers = await serializeWith(vendor, requests)
      cases.forEach(({ topic }, index) =>
        written.set(topic, captureOfSerialized(topic, answers[index])),
      )
    }
  })
  afterAll(() => server?.stop())

  test.each(CASES)(
    '$vendor, $type, $settings is read through both APIs, and from a capture',
    ({ vendor, type, topic, settings }) => {
      const input = written.get(topic)
      const tail = (...flags) => rowtail(['tail', '--file', '-', ...flags], { input })
      const wanted = { status: 0, lines: [{ row: ROW, schema: { name: 'pay.Payment' } }] }
      const own = tail('--registry', ownApi)
      expect(own, own.stderr).toMatchObject(wanted)

      // In Confluent's API a 4-byte id is that API's own, unless the producer's setting is given.
      const isShortGlobalId =
        vendor === 'apicurio-3' && settings['use-id'] && !settings['headers.enabled']
      const compatible = tail(
        '--registry',
        compatibleApi,
        ...(isShortGlobalId ? ['-X', 'apicurio.registry.use-id=globalId'] : []),
      )
      expect(compatible, `${type} ${compatible.stderr}`).toMatchObject(wanted)

      const capture = tail('--registry', ownApi, '--output', 'capture').stdout
      expect(rowtail(['tail', '--file', '-'], { input: capture }).stdout).toBe(own.stdout)
    },
  )

  test('an id that both kinds explain is told of, and the setting settles it', async () => {
    const twin = (name, field) => record(name, [{ name: field, type: 'long' }])
    const { contentId } = await create('first', 'AVRO', twin('ByContent', 'cents'))
    const { globalId } = await create('second', 'AVRO', twin('ByGlobal', 'count'))
    // More schemas bring the content ids up to that global id.
    for (let id = contentId + 2; id <= globalId; id++)
      await create(`more${id}`, 'AVRO', twin(`More${id}`, 'cents'))
    const input = captureOf([
      { valueBase64: Buffer.of(0, 0, 0, 0, globalId, 14).toString('base64') },
    ])
    const tail = (...flags) =>
      rowtail(['tail', '--file', '-', '--registry', ownApi, ...flags], { input })
    expect(tail()).toMatchObject({
      lines: [{ row: { cents: 7 } }],
      stderr: expect.stringContaining('use-id=contentId or globalId'),
    })
    const settled = tail('-X', 'apicurio.registry.use-id=globalId')
    expect(settled.lines).toMatchObject([{ row: { count: 7 } }])
    expect(settled.stderr).not.toContain('use-id')
  })

  test.each([
    [
      'AVRO',
      record('Town', [{ name: 'since', type: { type: 'int', logicalType: 'date' } }]),
      'pay.Town',
      record('Visit', [{ name: 'town', type: 'pay.Town' }]),
      [2],
    ],
    [
      'PROTOBUF',
      'syntax = "proto3"; message Town { string since = 1; }',
      'town.proto',
      'syntax = "proto3"; import "town.proto"; message Visit { Town town = 1; }',
      [0, 10, 12, 10, 10, ...Buffer.from('1970-01-02')],
    ],
    [
      'JSON',
      '{"type":"object","properties":{"since":{"type":"string","format":"date"}}}',
      'town.json',
      '{"properties":{"town":{"$ref":"town.json"}}}',
      [...Buffer.from('{"town":{"since":"1970-01-02"}}')],
    ],
  ])('a reference in %s is followed', async (type, inner, name, outer, datum) => {
    await create(`town-${type}`, type, inner)
    const { globalId } = await create(`visit-${type}`, type, outer, [
      { artifactId: `town-${type}`, version: '1', name },
    ])
    const input = captureOf([
      { valueBase64: Buffer.of(0, 0, 0, 0, 0, 0, 0, 0, globalId, ...datum).toString('base64') },
    ])
    const flags = ['--file', '-', '--registry', ownApi]
    const read = rowtail(['tail', ...flags], { input })
    expect(read.lines, read.stderr).toMatchObject([{ row: { town: { since: '1970-01-02' } } }])
    const capture = rowtail(['tail', ...flags, '--output', 'capture'], { input }).stdout
    const { stdout } = rowtail(['infer', '--file', '-'], { input: capture })
    expect(stdout).toMatch(type === 'PROTOBUF' ? /since`? STRING/ : /since`? DATE/)
  })

  test.each(TYPES)('the Node client and Rowtail read each other in %s', (type) =>
    expectBothDirections(compatibleApi, type, `node-${type}`),
  )

  test("produce finds a subject through Apicurio's own address, and a dry run registers nothing", async () => {
    const count = async () => (await (await fetch(`${compatibleApi}/subjects`)).json()).length
    const before = await count()
    const input = JSON.stringify(ROW)
    const found = rowtail(['produce', 't0', '--dry-run', '--registry', ownApi], { input })
    const capture = captureOf([{ valueBase64: found.lines[0].valueBase64 }])
    expect(
      rowtail(['tail', '--file', '-', '--registry', compatibleApi], { input: capture }).lines,
    ).toMatchObject([{ row: ROW }])
    const unknown = rowtail(
      [
        'produce',
        'new',
        '--dry-run',
        '--registry',
        compatibleApi,
        '--format',
        'avro-confluent',
        '--avsc',
        avscFile,
      ],
      { input },
    )
    expect(unknown).toMatchObject({ status: 0, stderr: expect.stringContaining('only a stand-in') })
    expect(await count()).toBe(before)
  })
})

describeWith(['java', 'mvn'], "Glue's serializer", () => {
  const FLAGS = {
    AVRO: ['--avsc', avscFile],
    PROTOBUF: ['--proto', protoFile, '--message', 'Payment'],
    JSON: [],
  }
  const CASES = TYPES.flatMap((type) =>
    ['NONE', 'ZLIB'].map((compression) => ({ type, compression })),
  )
  let answers
  beforeAll(async () => {
    answers = await serializeWith(
      'glue',
      CASES.map(({ type, compression }) => requestFor(type, 't', { compression })),
    )
  })
  const inputOf = (type, compression) =>
    captureOfSerialized(
      't',
      answers[CASES.findIndex((other) => other.type === type && other.compression === compression)],
    )

  test.each(CASES)('$type with compression $compression is read', ({ type, compression }) => {
    const read = rowtail(['tail', '--file', '-', ...FLAGS[type]], {
      input: inputOf(type, compression),
    })
    expect(read, read.stderr).toMatchObject({ status: 0, lines: [{ row: ROW }] })
    expect(read.stderr).not.toContain('not a pay.')
  })

  test('a message of another type is read as that, or fails where columns are declared', () => {
    const input = inputOf('PROTOBUF', 'NONE')
    const flags = ['tail', '--file', '-', '--proto', protoFile, '--message', 'Charge']
    expect(rowtail(flags, { input })).toMatchObject({
      lines: [{ row: ROW }],
      stderr: expect.stringContaining('is a pay.Payment, not a pay.Charge'),
    })
    expect(rowtail([...flags, '--columns', 'charged BIGINT'], { input })).toMatchObject({
      status: 1,
      lines: [],
    })
  })
})
