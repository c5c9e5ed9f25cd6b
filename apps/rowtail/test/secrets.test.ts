// A marker stands for every kind of secret. The files are broken in seeded ways, and no output may hold it.
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { propertyRuns } from '@rowtail/test-support'
import fc from 'fast-check'
import { expect, onTestFinished, test, vi } from 'vitest'
import { rowtail, scratchFile } from './run.js'

const seed = Number(process.env.ROWTAIL_SEED ?? 1)
const numRuns = Number(process.env.ROWTAIL_BREAKS ?? propertyRuns(80))

const MARKER = /marked/i
const secrets = fc.constantFrom(
  ...[
    'Marked9Marked',
    'markedmarked',
    'marked.marked',
    '7Marked/Marked+,Marked',
    'Marked:Marked@Marked',
    'Marked Marked==',
  ],
  ...[...'*&!@%|>[{"\'`#-?$'].map((sign) => `${sign}Marked${sign}Marked`),
  '${Marked}Marked',
)

const jaas = (secret) =>
  `org.apache.kafka.common.security.plain.PlainLoginModule required username="ann" password="${secret}";`
const PEM =
  '-----BEGIN PRIVATE KEY-----\nMIIEMarkedAAAA\nmarked+Marked/9==\n-----END PRIVATE KEY-----'

const clientSettings = (secret) => [
  ['security.protocol', 'SASL_SSL'],
  ['sasl.password', secret],
  ['sasl.mechanism', 'PLAIN'],
  ['sasl.jaas.config', jaas(secret)],
  ['ssl.truststore.location', 'trust.jks'],
  ['ssl.truststore.password', secret],
  ['request.timeout.ms', '3000'],
  ['ssl.key.password', secret],
  ['ssl.key.pem', PEM],
  ['client.id', 'app'],
  ['sasl.oauthbearer.client.secret', secret],
  ['sasl.oauthbearer.config', `principal=ann key=${secret}`],
  ['vendor.pin', secret],
]

const propertiesFile = (secret) =>
  [
    ['bootstrap.servers', 'kafka.invalid:9092'],
    ['basic.auth.user.info', `ann:${secret}`],
    ['schema.registry.url', `https://ann:${secret}@registry.invalid`],
    ['bearer.auth.token', secret],
    ...clientSettings(secret),
  ]
    .map(([key, text]) => `${key}=${text}\n`)
    .join('')

const script = (separator) => (secret) => {
  const options = [
    ['connector', 'kafka'],
    ['topic', 't'],
    ['avro-confluent.basic-auth.user-info', `ann:${secret}`],
    ['properties.bootstrap.servers', 'kafka.invalid:9092'],
    ['avro-confluent.bearer-auth.token', secret],
    ['format', 'avro-confluent'],
    ['avro-confluent.url', `https://ann:${secret}@registry.invalid?key=Marked`],
    ['avro-confluent.properties.vendor.pin', secret],
    ...clientSettings(secret).map(([key, text]) => [`properties.${key}`, text]),
  ]
  const list = options.map(([key, text]) => `'${key}' = '${text}'`).join(`,${separator}`)
  return `CREATE TABLE t (id INT) WITH (${separator}${list}${separator});\n`
}

/** The sink names no broker, so the pipeline ends before it connects to anything. */
const pipeline = (secret) => `source:
  type: mysql
  hostname: mysql.invalid
  username: ann
  password: ${secret}
  tables: shop.orders
  jdbc.properties.password2: ${secret}
sink:
  type: kafka
  properties.sasl.jaas.config: ${jaas(secret)}
  value.format: canal-json
  properties.ssl.key.password: ${secret}
`

const SIGNS = [...'\'"=:,;\\ \n()#']

/** What a hand does to a file: it loses a sign, adds one, or cuts the file short. */
const breaks = fc.array(
  fc.tuple(
    fc.constantFrom('drop', 'drop', 'drop', 'add', 'replace', 'cut'),
    fc.nat(),
    fc.constantFrom(...SIGNS),
  ),
  { maxLength: 1 },
)

function broken(text, changes) {
  return changes.reduce((before, [kind, choice, sign]) => {
    const places = [...before.matchAll(/['"=:,;@()\n]/g)].map(({ index }) => index)
    const at = kind === 'add' ? choice % before.length : places[choice % places.length]
    const rest = {
      drop: before.slice(at + 1),
      add: sign + before.slice(at),
      replace: sign + before.slice(at + 1),
      cut: '',
    }
    return before.slice(0, at) + rest[kind]
  }, text)
}

function expectNoSecret(name, write, commands) {
  const folder = join(dirname(scratchFile('none')), 'rowtail')
  mkdirSync(folder)
  writeFileSync(join(folder, 'rows.jsonl'), '{"id":1}\n')
  vi.stubEnv('XDG_CONFIG_HOME', dirname(folder))
  onTestFinished(() => vi.unstubAllEnvs())
  fc.assert(
    fc.property(
      fc.noBias(secrets),
      fc.noBias(breaks),
      fc.constantFrom(...commands),
      (secret, changes, command) => {
        const text = broken(write(secret), changes)
        // With the `@` before the host lost, a password's own `@` leaves a sound address of another host.
        fc.pre(!/@marked[\w.-]*registry\.invalid/i.test(text))
        writeFileSync(join(folder, name), text)
        const { stdout, stderr } = rowtail(command.split(' '), { cwd: folder })
        expect(stdout + stderr).not.toBe('')
        expect(stdout + stderr).not.toMatch(MARKER)
        expect(stderr).not.toContain('internal error')
      },
    ),
    { seed, numRuns, endOnFailure: true },
  )
}

const timeout = 600_000

test('no secret of a properties file is printed', { timeout }, () => {
  const table =
    "CREATE\tTABLE\tt\t(id\tINT)\tWITH\t('connector'='kafka','topic'='t','format'='avro-confluent')"
  expectNoSecret('c.properties', propertiesFile, [
    'clusters',
    'infer --file rows.jsonl -F c.properties',
    `explain --table ${table} -F c.properties`,
    'explain c.properties',
  ])
})

test.each(['\n  ', ' '])(
  'no secret of a script is printed, with %j between options',
  { timeout },
  (separator) => {
    expectNoSecret('t.sql', script(separator), ['explain t.sql'])
  },
)

test('no secret of a pipeline is printed', { timeout }, () => {
  expectNoSecret('p.yaml', pipeline, ['run p.yaml'])
})

test.each([
  ['tail', 't', '--password=Marked'],
  ['tail', 't', '-X', 'sasl.password:Marked'],
  ['tail', 't', '-X', 'sasl.jaas.config=PlainLoginModule', 'required', 'password=Marked;'],
  ['topics', '-b', 'ann:Marked,Marked/Marked@kafka.invalid:9092'],
])('no secret of a wrong call is printed: %s %s %s', (...args) => {
  const { status, stdout, stderr } = rowtail(args)
  expect(status).toBe(2)
  expect(stdout + stderr).not.toMatch(MARKER)
})

test('explain shows the harmless settings, and an error its harmless neighbours', () => {
  const sound = script('\n  ')('Marked')
  const { stdout } = rowtail(['explain', scratchFile('t.sql', sound)])
  expect(stdout).toMatch(/properties\.request\.timeout\.ms +3000\n/)
  expect(stdout).toMatch(/avro-confluent\.url +https:\/\/\(hidden\)@registry\.invalid\n/)
  expect(stdout).toMatch(/properties\.vendor\.pin +\(hidden\)\n/)
  const wrong = "CREATE TABLE t (id INT) WITH ('topic' = 't', 'a.pin' = 'Marked' 'format' = 'json')"
  expect(rowtail(['explain', scratchFile('t.sql', wrong)]).stderr).toContain(
    "('topic' = 't', 'a.pin' = '******' 'format' = 'json')",
  )
})

test.each([
  ['properties.group.id', 'auth-token:v2'],
  ['properties.sasl.oauthbearer.scope', 'api:token:read'],
  ['properties.client.id', 'shop.user_info:users'],
])('the value of %s may be %s', (key, text) => {
  const { status } = rowtail(['tail', '--file', '-', '-O', `${key}=${text}`], { input: '{"id":1}' })
  expect(status).toBe(0)
})

test('an error masks a value that looks like the end of the options, and no column', () => {
  const wrong = "CREATE TABLE t (id INT) WITH ('a.pin' = 'a) as Marked' 'format' = 'json')"
  expect(rowtail(['explain', scratchFile('t.sql', wrong)]).stderr).not.toMatch(MARKER)
  const columns = 'a INT, b SET, c INT'
  expect(rowtail(['tail', '--file', '-', '--columns', columns]).stderr).toContain(columns)
})

test.each([
  'client.id=appschema.registry.url=https://ann:Marked@registry.invalid',
  'sasl.mechanism=PLAIN sasl.password Marked',
  'client.id=a\\\nsasl.password Marked',
])('infer prints no secret of the setting %j, which has swallowed another', (text) => {
  const args = ['infer', '--file', '-', '-F', scratchFile('p.properties', text)]
  const { stdout, stderr } = rowtail(args, { input: '{"id":1}' })
  expect(stdout + stderr).not.toMatch(MARKER)
})
