import { type OptionDeclarations, RowtailError, type SchemaSource, textOption } from '@rowtail/core'
import { countOption, resolveOptions, secretOption } from '@rowtail/core/internal'

/** Where a schema registry is, and how to log in to it. The names are those of Flink's options. */
export interface RegistryOptions {
  /** The registry's address, or several with commas between. */
  readonly url?: string
  /** `USER_INFO` or `URL`. It may be left out: whichever credentials are given are used. */
  readonly basicAuthCredentialsSource?: string
  /** `user:password`. */
  readonly basicAuthUserInfo?: string
  /** `STATIC_TOKEN` or `OAUTHBEARER`. It may be left out. */
  readonly bearerAuthCredentialsSource?: string
  readonly bearerAuthToken?: string
  /** A JKS, PKCS12 or PEM file. */
  readonly sslKeystoreLocation?: string
  readonly sslKeystorePassword?: string
  /** A JKS, PKCS12 or PEM file. Default: Node's usual authorities. */
  readonly sslTruststoreLocation?: string
  readonly sslTruststorePassword?: string
  /** Further settings of Confluent's Java client, such as `http.read.timeout.ms`. The named options win. */
  readonly properties?: Readonly<Record<string, string>>
}

/** Flink writes a map as `key:value,key:value`. */
function parseMap(given: unknown): Record<string, string> | undefined {
  if (typeof given === 'object') return given as Record<string, string>
  const pairs =
    typeof given === 'string'
      ? given.split(',').map((pair) => /^\s*([^:]+?)\s*:\s*'?(.*?)'?\s*$/.exec(pair))
      : [null]
  return pairs.includes(null)
    ? undefined
    : Object.fromEntries(pairs.map((pair) => [pair![1]!, pair![2]!]))
}

export const registryOptions: OptionDeclarations<RegistryOptions> = {
  url: { ...textOption('url'), aliases: ['schema-registry.url'] },
  basicAuthCredentialsSource: textOption('basic-auth.credentials-source'),
  basicAuthUserInfo: secretOption('basic-auth.user-info'),
  bearerAuthCredentialsSource: textOption('bearer-auth.credentials-source'),
  bearerAuthToken: secretOption('bearer-auth.token'),
  sslKeystoreLocation: textOption('ssl.keystore.location'),
  sslKeystorePassword: secretOption('ssl.keystore.password'),
  sslTruststoreLocation: textOption('ssl.truststore.location'),
  sslTruststorePassword: secretOption('ssl.truststore.password'),
  properties: {
    key: 'properties',
    default: undefined,
    takes: 'key:value pairs',
    secret: true,
    parse: parseMap,
  },
}

/** What every format with a registry takes. */
export interface FramedOptions extends RegistryOptions {
  /** Where encoding registers its schema, or finds one if it has none. */
  readonly subject?: string
  /** The version of the subject to write with. Nothing is then registered. */
  readonly schemaVersion?: number
}

export const framedOptions: OptionDeclarations<FramedOptions> = {
  ...registryOptions,
  subject: { ...textOption('subject'), aliases: ['schema-registry.subject'] },
  schemaVersion: countOption('schema-version', undefined, 1),
}

/** The entries of the `properties` option among a format's options, in both of Flink's spellings. */
export function propertiesAmong(
  format: string,
  options: Readonly<Record<string, unknown>>,
): Record<string, string> {
  const prefix = `${format}.properties.`
  const spelledOut = Object.entries(options)
    .filter(([key]) => key.startsWith(prefix))
    .map(([key, text]) => [key.slice(prefix.length), text as string] as const)
  return { ...parseMap(options[`${format}.properties`]), ...Object.fromEntries(spelledOut) }
}

/** Resolves the options. Flink also spells each entry of `properties` as a key of its own. */
export function resolveRegistryOptions<Options extends RegistryOptions>(
  format: string,
  declarations: OptionDeclarations<Options>,
  given: { readonly schemaSource?: SchemaSource | undefined },
): Options {
  const prefix = `${format}.properties.`
  const entries = Object.entries(given as object) as [string, string][]
  const options = resolveOptions(
    format,
    declarations,
    Object.fromEntries(entries.filter(([key]) => !key.startsWith(prefix))),
  )
  if (!options.url && !given.schemaSource) {
    throw new RowtailError('INVALID_OPTION', `${format} needs the address of a schema registry`, {
      option: `${format}.url`,
      hint: `Set '${format}.url'.`,
    })
  }
  return { ...options, properties: { ...options.properties, ...propertiesAmong(format, given) } }
}
