// The settings of Confluent's and Apicurio's Java clients, which users give among a format's `properties`.
import { booleanOption, type OptionDeclaration } from '@rowtail/core'
import { countOption, isSettingName, parseOption } from '@rowtail/core/internal'
import type { RegistryOptions } from './options.js'

/**
 * The settings that are honoured. No other can be asked for, so the notice about the rest stays true.
 * A store's type and the source of a password are honoured without being read, since both are told from what is given.
 */
const SETTINGS = [
  'basic.auth.credentials.source',
  'basic.auth.user.info',
  'bearer.auth.credentials.source',
  'bearer.auth.token',
  'bearer.auth.issuer.endpoint.url',
  'bearer.auth.client.id',
  'bearer.auth.client.secret',
  'bearer.auth.scope',
  'bearer.auth.logical.cluster',
  'bearer.auth.identity.pool.id',
  'ssl.truststore.location',
  'ssl.truststore.password',
  'ssl.truststore.type',
  'ssl.keystore.location',
  'ssl.keystore.password',
  'ssl.keystore.type',
  'ssl.key.password',
  'ssl.endpoint.identification.algorithm',
  'max.retries',
  'retries.wait.ms',
  'retries.max.wait.ms',
  'http.read.timeout.ms',
  'auto.register.schemas',
  'use.latest.version',
  'use.schema.id',
  'key.subject.name.strategy',
  'value.subject.name.strategy',
  'apicurio.registry.use-id',
] as const

export type SettingName = (typeof SETTINGS)[number]

const LONG_PREFIX = 'schema.registry.'

/** Reads the settings among a format's options. */
export class RegistrySettings {
  /** What errors put before an option's name, such as `avro-confluent.`. */
  readonly prefix: string
  readonly options: RegistryOptions

  constructor(prefix: string, options: RegistryOptions) {
    this.prefix = prefix
    this.options = options
  }

  /** A setting, in either of its spellings. */
  text(name: SettingName): string | undefined {
    const { properties } = this.options
    return properties?.[name] ?? properties?.[LONG_PREFIX + name]
  }

  /** The name of the option that holds a setting. */
  optionFor(name: SettingName): string {
    return `${this.prefix}properties.${name}`
  }

  parsed<T>(name: SettingName, declaration: OptionDeclaration<T>): T | undefined {
    const text = this.text(name)
    return text === undefined ? undefined : parseOption(declaration, this.optionFor(name), text)
  }

  count(name: SettingName, fallback: number): number {
    return this.parsed(name, countOption(name, fallback, 0)) ?? fallback
  }

  isOn(name: SettingName, fallback: boolean): boolean {
    return this.parsed(name, booleanOption(name, fallback)) ?? fallback
  }
}

/** The settings that only one of the two directions uses. */
const ONE_WAY: Record<'reading' | 'writing', readonly SettingName[]> = {
  reading: ['apicurio.registry.use-id'],
  writing: [
    'auto.register.schemas',
    'use.latest.version',
    'use.schema.id',
    'key.subject.name.strategy',
    'value.subject.name.strategy',
  ],
}

const OAUTH_SETTINGS: readonly SettingName[] = [
  'bearer.auth.client.id',
  'bearer.auth.client.secret',
  'bearer.auth.scope',
]

/** A notice for each of these settings that has no effect at all. */
export function describeIdleSettings(properties: RegistryOptions['properties'] = {}): string[] {
  const settings = new RegistrySettings('', { properties })
  const known: readonly string[] = SETTINGS
  const notices = Object.keys(properties)
    .map((key) => (key.startsWith(LONG_PREFIX) ? key.slice(LONG_PREFIX.length) : key))
    .filter((name) => !known.includes(name))
    .map((name) =>
      isSettingName(name)
        ? `the registry's setting ${name} has no effect`
        : "one of the registry's settings has an unknown name, and no effect",
    )
  if (!/^(?:USER_INFO|URL|)$/i.test(settings.text('basic.auth.credentials.source') ?? ''))
    notices.push(
      "the registry's setting basic.auth.credentials.source has no effect unless it is USER_INFO or URL; set basic.auth.user.info",
    )
  if (settings.text('bearer.auth.issuer.endpoint.url') === undefined)
    for (const name of OAUTH_SETTINGS.filter((name) => settings.text(name) !== undefined))
      notices.push(
        `the registry's setting ${name} has no effect without bearer.auth.issuer.endpoint.url`,
      )
  return notices
}

/** A notice for each of these settings that only the other direction uses. */
export function describeOneWaySettings(
  properties: RegistryOptions['properties'],
  doing: 'reading' | 'writing',
): string[] {
  const settings = new RegistrySettings('', { properties: properties ?? {} })
  return ONE_WAY[doing === 'reading' ? 'writing' : 'reading']
    .filter((name) => settings.text(name) !== undefined)
    .map((name) => `the registry's setting ${name} has no effect on ${doing}`)
}
