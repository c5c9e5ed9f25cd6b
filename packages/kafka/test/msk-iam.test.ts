import { expect, onTestFinished, test, vi } from 'vitest'
import { planSecurity } from '../src/security/security.js'

test("the IAM login presents a request signed for the broker's region", async () => {
  // With these, the signer asks no host for anything.
  vi.stubEnv('AWS_EC2_METADATA_DISABLED', 'true')
  vi.stubEnv('AWS_PROFILE', undefined)
  vi.stubEnv('AWS_ACCESS_KEY_ID', 'MADEUPKEY')
  vi.stubEnv('AWS_SECRET_ACCESS_KEY', 'made-up')
  onTestFinished(() => vi.unstubAllEnvs())
  const properties = {
    'security.protocol': 'SASL_PLAINTEXT',
    'sasl.mechanism': 'AWS_MSK_IAM',
    'sasl.jaas.config': 'software.amazon.msk.auth.iam.IAMLoginModule required;',
  }
  const { sasl } = await planSecurity(properties, 1000)()
  let sent
  await sasl.logIn(
    async (message) => ((sent = message.toString()), Buffer.alloc(0)),
    'b-1.x.kafka.eu-west-1.amazonaws.com',
  )
  const url = new URL(Buffer.from(/Bearer ([\w-]+)/.exec(sent)[1], 'base64url').toString())
  expect([sasl.name, url.searchParams.get('Action')]).toEqual([
    'OAUTHBEARER',
    'kafka-cluster:Connect',
  ])
  expect(url.searchParams.get('X-Amz-Credential')).toMatch(
    /^MADEUPKEY\/\d+\/eu-west-1\/kafka-cluster\//,
  )
})
