import { execFileSync, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { onFreePorts, startBroker, startKdc } from '@rowtail/broker'
import { checkProperties, connect } from '@rowtail/kafka'
import { describeWith, hasAll, makeCertificates, testWith } from '@rowtail/test-support'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { collect, numbered, WHOLE } from './helpers.js'

const SECURITY = 'org.apache.kafka.common.security'
const PASSWORD = 's3=c,ret'
const jaas = (module, options) =>
  `org.apache.flink.kafka.shaded.${SECURITY}.${module} required ${options};`

test.each([
  [
    { 'sasl.jaas.config': 'username="ada" password="s3cret";' },
    'does not start with a login module',
  ],
  [
    { 'sasl.jaas.config': jaas('plain.PlainLoginModule', 'username="ada" password="s3cret') },
    'cannot be read from character',
  ],
  [
    { 'sasl.jaas.config': jaas('scram.ScramLoginModule', 'password="s3cret"') },
    'needs sasl.mechanism',
  ],
  [{ 'sasl.mechanism': 'SCRAM-SHA-265' }, "Did you mean 'SCRAM-SHA-256'?"],
])('%j is refused, and no secret is repeated', (properties, message) => {
  const check = () => checkProperties({ 'security.protocol': 'SASL_SSL', ...properties })
  expect(check).toThrow(message)
  expect(check).not.toThrow('s3cret')
})

test('a property with no effect is reported', () => {
  expect(
    checkProperties({ 'max.poll.records': '1', 'sasl.mechanism': 'PLAIN', 'group.id': 'g' }),
  ).toEqual([
    'the property max.poll.records has no effect here',
    'the property sasl.mechanism has no effect unless security.protocol asks for SASL',
  ])
})

/** Gives unsigned tokens, which the broker's test validator accepts. */
async function startTokenServer() {
  const issued = []
  let refused = 0
  const server = createServer((request, response) => {
    const [id, secret] = atob(request.headers.authorization.slice('Basic '.length)).split(':')
    if (secret !== PASSWORD) return response.writeHead(401).end('{"error":"invalid_client"}')
    if (id === 'busy' && refused++ === 0) return response.writeHead(429).end()
    const now = Date.now() / 1000
    const claims = { sub: id, iat: now - 10, exp: now + ({ expired: -5, brief: 8 }[id] ?? 4) }
    issued.push(
      [{ alg: 'none' }, claims]
        .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
        .join('.') + '.',
    )
    response.end(JSON.stringify({ access_token: issued.at(-1) }))
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  return { server, issued, url: `http://127.0.0.1:${server.address().port}/token` }
}

const KERBEROS = ['krb5kdc', 'kinit', 'npm:kerberos']

describeWith(['java', 'mvn', 'openssl', 'keytool'], 'a secured real broker', () => {
  let made, kdc, tokens, broker, open, keytab
  const ports = {}

  beforeAll(async () => {
    made = makeCertificates()
    ;[kdc, tokens] = await Promise.all([
      hasAll(KERBEROS) ? startKdc() : undefined,
      startTokenServer(),
    ])
    keytab = kdc?.addPrincipal('ada')
    const protocols = {
      SSL: 'SSL',
      MUTUAL: 'SSL',
      DEEP: 'SSL',
      SASL_SSL: 'SASL_SSL',
      SASL_PLAINTEXT: 'SASL_PLAINTEXT',
    }
    const listenersOn = (free) =>
      Object.keys(protocols).map((name, index) => {
        ports[name] = free[index]
        return `${name}://127.0.0.1:${ports[name]}`
      })
    const modules = {
      plain: `${SECURITY}.plain.PlainLoginModule required user_ada="${PASSWORD}";`,
      'scram-sha-256': `${SECURITY}.scram.ScramLoginModule required;`,
      'scram-sha-512': `${SECURITY}.scram.ScramLoginModule required;`,
      oauthbearer: `${SECURITY}.oauthbearer.OAuthBearerLoginModule required unsecuredLoginStringClaim_sub="broker";`,
      ...(kdc && {
        gssapi: `com.sun.security.auth.module.Krb5LoginModule required useKeyTab=true storeKey=true keyTab="${kdc.addPrincipal('kafka/127.0.0.1')}" principal="kafka/127.0.0.1";`,
      }),
    }
    const logins = ['sasl_ssl', 'sasl_plaintext'].flatMap((listener) =>
      Object.entries(modules).map(([mechanism, module]) => [
        `listener.name.${listener}.${mechanism}.sasl.jaas.config`,
        module,
      ]),
    )
    const optionsWith = (listeners) => ({
      javaArgs: kdc ? [`-Djava.security.krb5.conf=${kdc.config}`] : [],
      formatArgs: [256, 512].map(
        (bits) => `--add-scram=SCRAM-SHA-${bits}=[name=ada,password=scram=s3cret]`,
      ),
      config: (usual) => ({
        listeners: `${usual.listeners},${listeners}`,
        'advertised.listeners': `${usual['advertised.listeners']},${listeners}`,
        'listener.security.protocol.map': `PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,${Object.entries(protocols).map((pair) => pair.join(':'))}`,
        'listener.name.mutual.ssl.client.auth': 'required',
        'listener.name.deep.ssl.keystore.type': 'PKCS12',
        'listener.name.deep.ssl.keystore.location': made.path('deep.p12'),
        'ssl.keystore.location': made.path('server.jks'),
        'ssl.keystore.password': made.password,
        'ssl.truststore.location': made.path('trust.jks'),
        'sasl.enabled.mechanisms': Object.keys(modules).join().toUpperCase(),
        'sasl.kerberos.service.name': 'kafka',
        'connections.max.reauth.ms': '60000',
        ...Object.fromEntries(logins),
      }),
    })
    broker = await onFreePorts(5, (free) => startBroker(optionsWith(listenersOn(free))))
    open = await connect({ brokers: broker.brokers })
    await open.createTopic('orders')
    await open.write(numbered('orders', 0, [7]))
  })
  afterAll(async () => {
    await Promise.all([open?.close(), broker?.stop(), kdc?.stop()])
    tokens?.server.close()
    made?.remove()
  })

  async function logIn(listener, properties, host = '127.0.0.1') {
    const cluster = await connect({
      brokers: `${host}:${ports[listener]}`,
      properties: {
        'security.protocol': listener.replace(/MUTUAL|DEEP/, 'SSL'),
        'ssl.truststore.location': made.path('ca.pem'),
        ...properties,
      },
    })
    onTestFinished(() => cluster.close())
    return cluster
  }
  const read = async (...args) =>
    (await collect(await logIn(...args), { topics: ['orders'], ...WHOLE }).done).values[0]

  async function refusal(...args) {
    const error = await read(...args).catch((thrown) => thrown)
    expect(error.code).toBe('AUTHENTICATION_FAILED')
    expect(error.message).not.toMatch(/wr0ng|s3/)
    return error.message
  }

  const store = (kind, file) => ({
    [`ssl.${kind}.location`]: made.path(file),
    [`ssl.${kind}.password`]: made.password,
  })

  test.each([
    ['trust.jks', 'client.jks'],
    ['trust.p12', 'client.p12'],
    ['ca.pem', 'client.pem'],
  ])('mutual TLS with %s and %s', async (trust, identity) => {
    expect(
      await read('MUTUAL', { ...store('truststore', trust), ...store('keystore', identity) }),
    ).toBe(7)
  })

  test('a truststore may hold the intermediate certificate alone', async () => {
    expect(await read('DEEP', store('truststore', 'middle.pem'))).toBe(7)
    expect(await refusal('SSL', store('truststore', 'middle.pem'))).toContain('is not trusted')
  })

  test('certificates and host names are verified', async () => {
    expect(await read('SSL', {})).toBe(7)
    expect(await refusal('SSL', store('truststore', 'stranger.pem'))).toContain('is not trusted')
    expect(await refusal('SSL', {}, 'localhost')).toContain('for another host')
    expect(await read('SSL', { 'ssl.endpoint.identification.algorithm': '' }, 'localhost')).toBe(7)
    await expect(read('MUTUAL', {})).rejects.toThrow('client certificate')
  })

  test.each([
    ['PLAIN', 'plain.PlainLoginModule', PASSWORD],
    ['SCRAM-SHA-256', 'scram.ScramLoginModule', 'scram=s3cret'],
    ['SCRAM-SHA-512', 'scram.ScramLoginModule', 'scram=s3cret'],
  ])('%s', async (mechanism, module, password) => {
    const as = (options) => ({
      'sasl.mechanism': mechanism,
      'sasl.jaas.config': jaas(module, options),
    })
    expect(await read('SASL_SSL', as(`username="ada" password="${password}"`))).toBe(7)
    expect(
      await read('SASL_PLAINTEXT', as(`username=\\"ada\\"\n password=\\"${password}\\"`)),
    ).toBe(7)
    expect(await refusal('SASL_PLAINTEXT', as('username="ada" password="wr0ng"'))).toContain(
      'Check the user name and the password',
    )
  })

  const as = (id, secret = PASSWORD) => ({
    'sasl.oauthbearer.token.endpoint.url': tokens.url,
    'sasl.jaas.config': jaas(
      'oauthbearer.OAuthBearerLoginModule',
      `clientId="${id}" clientSecret="${secret}"`,
    ),
  })

  test('a token endpoint that is busy is asked again', async () => {
    expect(await read('SASL_SSL', as('busy'))).toBe(7)
  })

  test('a busy connection outlives tokens of 8 seconds', async () => {
    await open.createTopic('swift')
    const producer = await (await logIn('SASL_SSL', as('brief'))).producer()
    const claims = JSON.parse(Buffer.from(tokens.issued.at(-1).split('.')[1], 'base64url'))
    let sent = 0
    // The last record is sent when the token of the login has expired.
    async function sendOne() {
      const hasExpired = Date.now() / 1000 > claims.exp
      await producer.send(numbered('swift', 0, [sent]))
      sent++
      return hasExpired
    }
    await vi.waitUntil(sendOne, { timeout: 45_000 })
    expect((await collect(open, { topics: ['swift'], ...WHOLE }).done).values).toHaveLength(sent)
  })

  test('OAUTHBEARER, with a new token before the old one expires', async () => {
    tokens.issued.length = 0
    await open.createTopic('slow')
    const following = collect(await logIn('SASL_SSL', as('ada', PASSWORD)), {
      topics: ['slow'],
      from: { at: 'earliest' },
    })
    await vi.waitUntil(() => tokens.issued.length >= 3, { timeout: 30_000 })
    await open.write(numbered('slow', 0, [1]))
    await vi.waitUntil(() => following.values.length === 1, { timeout: 30_000 })
    expect((await following.stop()).events.map(({ type }) => type)).toEqual(['started'])
    expect(await refusal('SASL_SSL', as('ada', 'wr0ng'))).toContain('HTTP 401 (invalid_client)')
    expect(await refusal('SASL_SSL', as('expired', PASSWORD))).toContain('refused the OAuth token')
  })

  /** Kerberos is set up for a whole process, so each login gets one of its own. */
  function kerberosLogin(properties, env = {}, prelude = '') {
    const options = {
      brokers: `127.0.0.1:${ports.SASL_PLAINTEXT}`,
      properties: {
        'security.protocol': 'SASL_PLAINTEXT',
        'security.kerberos.login.conf': kdc.config,
        ...properties,
      },
    }
    const script = `${prelude}
      const { connect } = await import('@rowtail/kafka')
      const cluster = await connect(${JSON.stringify(options)}).catch((error) => console.log(error.message))
      if (cluster) console.log((await cluster.topics())[0].name, await cluster.close())`
    const environment = { ...process.env, KRB5CCNAME: made.path('no-cache'), ...env }
    return spawnSync(process.execPath, ['--input-type=module', '-e', script], {
      env: environment,
      encoding: 'utf8',
    }).stdout
  }

  testWith(KERBEROS, 'GSSAPI', () => {
    const flink = {
      'security.kerberos.login.keytab': keytab,
      'security.kerberos.login.principal': `ada@${kdc.realm}`,
    }
    expect(kerberosLogin(flink)).toMatch(/^orders/)
    expect(
      kerberosLogin({
        'sasl.jaas.config': `com.sun.security.auth.module.Krb5LoginModule required useKeyTab=true keyTab="${keytab}" principal="ada";`,
      }),
    ).toMatch(/^orders/)
    const cache = { KRB5CCNAME: made.path('cache') }
    execFileSync('kinit', ['-k', '-t', keytab, 'ada'], {
      env: { ...process.env, ...cache, KRB5_CONFIG: kdc.config },
    })
    expect(kerberosLogin({}, cache)).toMatch(/^orders/)
    expect(kerberosLogin({})).toMatch(/Kerberos failed.*Run kinit/)
    expect(kerberosLogin({ ...flink, 'sasl.kerberos.service.name': 'hadoop' })).toMatch(
      /hadoop.*not found/,
    )
    const hideAddon =
      "import Module from 'node:module'; Module._extensions['.node'] = () => { throw new Error('absent') }"
    expect(kerberosLogin(flink, {}, hideAddon)).toContain('npm install kerberos')
  })
})
