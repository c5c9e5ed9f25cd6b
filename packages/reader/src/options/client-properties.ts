import { readProperties } from './read-properties.js'
import type { ClusterOptions, NoticeListener } from './scan-options.js'

/** The starts of the names that a registry's client and its serializers have without `schema.registry.` in front. */
const REGISTRY_NAMES = [
  'basic.auth.',
  'bearer.auth.',
  'apicurio.registry.',
  'auto.register.schemas',
  'use.latest.',
  'use.schema.id',
  'key.subject.name.strategy',
  'value.subject.name.strategy',
  'normalize.schemas',
  'latest.compatibility.strict',
  'max.retries',
  'retries.wait.ms',
  'retries.max.wait.ms',
  'http.read.timeout.ms',
  'http.connect.timeout.ms',
]
const REGISTRY_PREFIX = 'schema.registry.'

/** For a property that is the registry's: its name without the prefix. */
function registryName(key: string): string | undefined {
  if (key.startsWith(REGISTRY_PREFIX)) return key.slice(REGISTRY_PREFIX.length)
  if (key === 'apicurio.registry.url') return 'url'
  return REGISTRY_NAMES.some((start) => key.startsWith(start)) ? key : undefined
}

/** librdkafka's names for the Java client's properties. */
const NAMES = new Map([
  ['metadata.broker.list', 'bootstrap.servers'],
  ['compression.codec', 'compression.type'],
  ['request.required.acks', 'acks'],
  ['message.timeout.ms', 'delivery.timeout.ms'],
  ['message.max.bytes', 'max.request.size'],
  ['fetch.wait.max.ms', 'fetch.max.wait.ms'],
  ['fetch.message.max.bytes', 'max.partition.fetch.bytes'],
  ['ssl.ca.pem', 'ssl.truststore.certificates'],
  ['ssl.certificate.pem', 'ssl.keystore.certificate.chain'],
  ['ssl.key.pem', 'ssl.keystore.key'],
  ['sasl.oauthbearer.client.id', 'sasl.oauthbearer.client.credentials.client.id'],
  ['sasl.oauthbearer.client.secret', 'sasl.oauthbearer.client.credentials.client.secret'],
  ['sasl.kerberos.principal', 'security.kerberos.login.principal'],
  ['sasl.kerberos.keytab', 'security.kerberos.login.keytab'],
])
const RESETS = new Map([
  ['smallest', 'earliest'],
  ['beginning', 'earliest'],
  ['largest', 'latest'],
  ['end', 'latest'],
  ['error', 'none'],
])

/** The same options with the file of `-F` read into `-X`, so that a pipe is read only once. */
export function readConfig<Flags extends ClusterOptions>(
  flags: Flags,
  onNotice: NoticeListener,
): Flags {
  const { config, encoding, property } = flags
  if (config === undefined) return flags
  const fromFile = readProperties(config, encoding, onNotice)
  return { ...flags, config: undefined, property: { ...fromFile, ...property } }
}

/** The properties of `-F`, then `-X`, then `-b`, in the Java client's spelling. The later one wins. */
export function clientProperties(
  flags: ClusterOptions,
  onNotice: NoticeListener,
): Record<string, string> {
  const own = Object.entries(allProperties(readConfig(flags, onNotice))).filter(
    ([key]) => registryName(key) === undefined,
  )
  return Object.fromEntries(
    own.map(([key, text]) => [
      NAMES.get(key) ?? key,
      (key === 'auto.offset.reset' && RESETS.get(text)) || text,
    ]),
  )
}

/** The registry's settings among those of `-X`, as a format's options without its name. */
export function registryProperties(flags: ClusterOptions): Record<string, string> {
  return Object.fromEntries(
    Object.entries(allProperties(flags)).flatMap(([key, text]) => {
      const name = registryName(key)
      return name === undefined
        ? []
        : [
            [
              name === 'url' ? name : `properties.${name.replace('ssl.ca.', 'ssl.truststore.')}`,
              text,
            ],
          ]
    }),
  )
}

function allProperties({ property, brokers }: ClusterOptions): Record<string, string> {
  return {
    ...property,
    ...(brokers !== undefined && {
      'bootstrap.servers': [brokers].flat().join(),
      'metadata.broker.list': [brokers].flat().join(),
    }),
  }
}
