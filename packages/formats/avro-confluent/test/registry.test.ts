import { avroConfluent } from '@rowtail/avro-confluent'
import { caught, describeWith, makeCertificates } from '@rowtail/test-support'
import { startTestRegistry } from '@rowtail/testing'
import { expect, onTestFinished, test } from 'vitest'

const schema = {
  type: 'record',
  name: 'Anything',
  fields: [
    { name: 'old', type: 'int' },
    { name: 'id', type: 'int' },
  ],
}
const message = (id = 1) => Buffer.of(0, 0, 0, 0, id, 2, 14)
const quick = { 'retries.wait.ms': '1', 'http.read.timeout.ms': '300' }

async function open(options) {
  const registry = await startTestRegistry(options)
  onTestFinished(() => registry.close())
  registry.register('orders-value', schema)
  return registry
}

test('fields match by name, and one fetch serves every waiting record', async () => {
  const registry = await open()
  const codec = avroConfluent({ url: registry.url, columns: 'id BIGINT, added STRING' })
  expect(caught(() => codec.decode(message()))).toMatchObject({ code: 'SCHEMA_NOT_LOADED' })
  const results = await Promise.all(Array.from({ length: 50 }, () => codec.decodeAsync(message())))
  expect(results[49]).toEqual([{ kind: '+I', row: { id: 7n, added: null } }])
  expect(codec.prepare([message(), null])).toBeUndefined()
  expect(registry.requests).toEqual(['GET /schemas/ids/1'])
})

test("a reader's schema supplies aliases and defaults", async () => {
  const fields = [
    { name: 'renamed', aliases: ['old'], type: 'long' },
    { name: 'added', type: 'string', default: 'none' },
  ]
  const codec = avroConfluent({
    url: (await open()).url,
    schema: { type: 'record', name: 'Other', fields },
  })
  expect((await codec.decodeAsync(message()))[0].row).toEqual({ renamed: 1n, added: 'none' })
})

test.each([503, 'hang'])(
  'an outage (%s) is retried, is no bad record, and is not remembered',
  async (status) => {
    const registry = await open()
    const codec = avroConfluent({ url: registry.url, properties: quick })
    registry.failNext(6, status)
    await expect(codec.prepare([message()])).rejects.toMatchObject({ code: 'REGISTRY_FAILED' })
    expect(await codec.decodeAsync(message())).toHaveLength(1)
    expect(registry.requests).toHaveLength(7)
  },
)

test('a second address takes over from one that is down', async () => {
  const down = await startTestRegistry()
  await down.close()
  const codec = avroConfluent({ url: `${down.url},${(await open()).url}`, properties: quick })
  expect(await codec.decodeAsync(message())).toHaveLength(1)
})

test('an id that is unknown or not Avro fails its records, and is asked for once', async () => {
  const registry = await open()
  registry.register('a', 'syntax = "proto3";', { schemaType: 'PROTOBUF' })
  registry.register('b', '{}', { schemaType: 'JSON' })
  const codec = avroConfluent({ url: registry.url })
  for (const [id, text] of [
    [2, 'Protobuf'],
    [3, 'JSON Schema'],
    [9, 'no schema 9'],
    [9, 'no schema 9'],
  ]) {
    await codec.prepare([message(id)])
    expect(() => codec.decode(message(id))).toThrow(text)
  }
  expect(registry.requests).toHaveLength(3)
})

test('a wrong path is a failure of the registry, not of a record', async () => {
  const codec = avroConfluent({ url: `${(await open()).url}/nothing` })
  await expect(codec.prepare([message()])).rejects.toMatchObject({ code: 'REGISTRY_FAILED' })
})

test('basic and bearer authentication', async () => {
  const { url } = await open({ userInfo: 'ada:s3:cr@t', bearerToken: 't0ken' })
  for (const options of [
    { url, 'avro-confluent.basic-auth.user-info': 'ada:s3:cr@t' },
    { url: url.replace('//', '//ada:s3%3Acr%40t@') },
    { url, bearerAuthToken: 't0ken' },
    { url, 'avro-confluent.properties.bearer.auth.token': 't0ken' },
  ]) {
    expect(await avroConfluent(options).decodeAsync(message())).toHaveLength(1)
  }
  const error = await avroConfluent({ url: url.replace('//', '//ada:wr0ng@') })
    .decodeAsync(message())
    .catch((e) => e)
  expect(error.message).toContain('basic-auth.user-info')
  expect(error.message).not.toContain('wr0ng')
})

test('encoding registers under the subject, once', async () => {
  const registry = await open()
  const codec = avroConfluent({
    url: registry.url,
    subject: 'a/b value',
    columns: 'id INT NOT NULL',
  })
  const [bytes] = await Promise.all([
    codec.encodeAsync({ row: { id: 7 } }),
    codec.encodeAsync({ row: { id: 8 } }),
  ])
  expect(bytes.toString('hex')).toBe('00000000020e')
  expect(registry.requests).toEqual(['POST /subjects/a%2Fb%20value/versions'])
  await expect(
    avroConfluent({ url: registry.url, columns: 'id INT' }).prepareEncode(),
  ).rejects.toThrow('avro-confluent.subject')
})

describeWith(['openssl', 'keytool'], 'a registry behind mutual TLS', () => {
  test('is verified, and is shown a certificate', async () => {
    const { path, text, password, remove } = makeCertificates()
    onTestFinished(remove)
    const { url } = await open({
      tls: {
        key: text('server.key'),
        cert: text('server.crt'),
        ca: text('ca.pem'),
        requestCert: true,
      },
    })
    const identity = {
      url,
      properties: quick,
      sslKeystoreLocation: path('client.jks'),
      sslKeystorePassword: password,
    }
    const trust = { sslTruststoreLocation: path('trust.p12'), sslTruststorePassword: password }
    expect(await avroConfluent({ ...identity, ...trust }).decodeAsync(message())).toHaveLength(1)
    await expect(avroConfluent(identity).decodeAsync(message())).rejects.toThrow(
      'ssl.truststore.location',
    )
  })
})
