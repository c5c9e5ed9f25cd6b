import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { kafkaClasspath, onFreePorts, startBroker } from '@rowtail/broker'
import { connect } from '@rowtail/kafka'
import { describeWith } from '@rowtail/test-support'
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from 'vitest'
import { planSecurity } from '../src/security/security.js'

const IAM = {
  'security.protocol': 'SASL_PLAINTEXT',
  'sasl.mechanism': 'AWS_MSK_IAM',
  'sasl.jaas.config': 'software.amazon.msk.auth.iam.IAMLoginModule required;',
}

beforeEach(() => {
  // With these, the signer asks no host for anything.
  vi.stubEnv('AWS_EC2_METADATA_DISABLED', 'true')
  vi.stubEnv('AWS_PROFILE', undefined)
  vi.stubEnv('AWS_ACCESS_KEY_ID', 'MADEUPKEY')
  vi.stubEnv('AWS_SECRET_ACCESS_KEY', 'made-up')
  return () => vi.unstubAllEnvs()
})

test("the region is the one in the broker's name", async () => {
  const { sasl } = await planSecurity(IAM, 1000)()
  let sent
  await sasl.logIn(
    async (message) => ((sent = message.toString()), Buffer.alloc(0)),
    'b-1.x.kafka.eu-west-1.amazonaws.com',
  )
  const url = new URL(Buffer.from(/Bearer ([\w-]+)/.exec(sent)[1], 'base64url').toString())
  expect(url.searchParams.get('X-Amz-Credential')).toMatch(
    /^MADEUPKEY\/\d+\/eu-west-1\/kafka-cluster\//,
  )
})

describeWith(['java', 'javac', 'mvn'], 'a broker that checks the signature', () => {
  let broker, port, classes

  beforeAll(async () => {
    classes = mkdtempSync(join(tmpdir(), 'rowtail-iam-'))
    const source = join(import.meta.dirname, 'IamValidator.java')
    execFileSync('javac', ['-cp', await kafkaClasspath(), '-d', classes, source])
    const own = 'listener.name.sasl_plaintext.oauthbearer.sasl'
    const optionsWith = (listener) => ({
      classes,
      config: (usual) => ({
        listeners: `${usual.listeners},${listener}`,
        'advertised.listeners': `${usual['advertised.listeners']},${listener}`,
        'listener.security.protocol.map':
          'PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_PLAINTEXT:SASL_PLAINTEXT',
        'sasl.enabled.mechanisms': 'OAUTHBEARER',
        [`${own}.server.callback.handler.class`]: 'IamValidator',
        [`${own}.jaas.config`]:
          'org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required unsecuredLoginStringClaim_sub="broker";',
      }),
    })
    broker = await onFreePorts(1, (free) => {
      port = free[0]
      return startBroker(optionsWith(`SASL_PLAINTEXT://127.0.0.1:${port}`))
    })
  })
  afterAll(async () => {
    await broker?.stop()
    rmSync(classes, { recursive: true })
  })

  const logIn = (region) => {
    vi.stubEnv('AWS_REGION', region)
    return connect({ brokers: `127.0.0.1:${port}`, properties: IAM })
  }

  test('lets the right secret in', async () => {
    const cluster = await logIn('eu-west-1')
    onTestFinished(() => cluster.close())
    await cluster.createTopic('orders')
    await vi.waitFor(async () => expect(await cluster.topics()).toMatchObject([{ name: 'orders' }]))
  })

  test('refuses another secret, or another region', async () => {
    await expect(logIn('us-east-1')).rejects.toThrow('IAM policy')
    vi.stubEnv('AWS_SECRET_ACCESS_KEY', 'another')
    await expect(logIn('eu-west-1')).rejects.toThrow('IAM policy')
  })
})
