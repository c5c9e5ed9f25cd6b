import type { ConnectionOptions } from 'node:tls'
import { booleanOption, choiceOption, type OptionDeclarations, textOption } from '@rowtail/core'
import { optionError, readOptions, readWholeFile, secretOption } from '@rowtail/core/internal'
import type { StoreSettings } from '@rowtail/keystore'
import type { Properties } from '../settings.js'
import { type Jaas, parseJaas } from './jaas.js'
import { gssapi } from './kerberos.js'
import type { Mechanism } from './mechanism.js'
import { mskIam } from './msk-iam.js'
import { oauthBearer } from './oauth.js'
import { plain, scram } from './password.js'

/** How connections are secured. */
export interface Security {
  readonly tls?: ConnectionOptions | undefined
  readonly sasl?: Mechanism | undefined
}

const MECHANISMS = [
  'PLAIN',
  'SCRAM-SHA-256',
  'SCRAM-SHA-512',
  'OAUTHBEARER',
  'GSSAPI',
  'AWS_MSK_IAM',
] as const
const STORE_TYPES = ['JKS', 'PKCS12', 'PEM'] as const

type Texts<Name extends string> = { readonly [Key in Name]?: string | undefined }

interface TlsProperties
  extends
    StoreSettings,
    Texts<'truststoreType' | 'keystoreType' | 'hostCheck' | 'certificateLocation' | 'keyLocation'> {
  readonly protocol: 'PLAINTEXT' | 'SSL' | 'SASL_PLAINTEXT' | 'SASL_SSL'
}

interface SaslProperties
  extends
    Texts<
      'jaas' | 'username' | 'password' | 'tokenEndpoint' | 'clientId' | 'clientSecret' | 'scope'
    >,
    Texts<
      'serviceName' | 'principal' | 'keytab' | 'kerberosConfig' | 'contexts' | 'callbackHandler'
    > {
  readonly mechanism: (typeof MECHANISMS)[number] | undefined
  readonly useTicketCache: boolean
}

export const tlsDeclarations: OptionDeclarations<Partial<TlsProperties>> = {
  protocol: choiceOption(
    'security.protocol',
    ['PLAINTEXT', 'SSL', 'SASL_PLAINTEXT', 'SASL_SSL'],
    'PLAINTEXT',
  ),
  truststoreLocation: { ...textOption('ssl.truststore.location'), aliases: ['ssl.ca.location'] },
  truststorePassword: secretOption('ssl.truststore.password'),
  truststoreCertificates: textOption('ssl.truststore.certificates'),
  truststoreType: choiceOption('ssl.truststore.type', STORE_TYPES),
  keystoreLocation: textOption('ssl.keystore.location'),
  keystorePassword: secretOption('ssl.keystore.password'),
  keyPassword: secretOption('ssl.key.password'),
  keystoreKey: secretOption('ssl.keystore.key'),
  keystoreCertificateChain: textOption('ssl.keystore.certificate.chain'),
  certificateLocation: textOption('ssl.certificate.location'),
  keyLocation: textOption('ssl.key.location'),
  keystoreType: choiceOption('ssl.keystore.type', STORE_TYPES),
  hostCheck: textOption('ssl.endpoint.identification.algorithm', 'https'),
}

export const saslDeclarations: OptionDeclarations<Partial<SaslProperties>> = {
  mechanism: { ...choiceOption('sasl.mechanism', MECHANISMS), aliases: ['sasl.mechanisms'] },
  jaas: secretOption('sasl.jaas.config'),
  username: textOption('sasl.username'),
  password: secretOption('sasl.password'),
  tokenEndpoint: secretOption('sasl.oauthbearer.token.endpoint.url'),
  clientId: textOption('sasl.oauthbearer.client.credentials.client.id'),
  clientSecret: secretOption('sasl.oauthbearer.client.credentials.client.secret'),
  scope: textOption('sasl.oauthbearer.scope'),
  callbackHandler: textOption('sasl.login.callback.handler.class'),
  serviceName: textOption('sasl.kerberos.service.name'),
  principal: textOption('security.kerberos.login.principal'),
  keytab: textOption('security.kerberos.login.keytab'),
  kerberosConfig: {
    ...textOption('security.kerberos.login.conf'),
    aliases: ['security.kerberos.krb5-conf.path'],
  },
  useTicketCache: booleanOption('security.kerberos.login.use-ticket-cache', true),
  contexts: textOption('security.kerberos.login.contexts'),
}

/** Checks the properties, and gives a function that opens the key stores. */
export function planSecurity(properties: Properties, timeout: number): () => Promise<Security> {
  const settings = readOptions<TlsProperties>(tlsDeclarations, properties)
  const saslSettings = readOptions<SaslProperties>(saslDeclarations, properties)
  const sasl = settings.protocol.startsWith('SASL')
    ? chooseMechanism(saslSettings, timeout)
    : undefined
  return async () => {
    if (!settings.protocol.endsWith('SSL')) return { sasl }
    const { tlsMaterial } = await import('@rowtail/keystore')
    const files = {
      keystoreKey: readPemFile('ssl.key.location', settings.keyLocation) ?? settings.keystoreKey,
      keystoreCertificateChain:
        readPemFile('ssl.certificate.location', settings.certificateLocation) ??
        settings.keystoreCertificateChain,
    }
    const anyHost = /^(?:none)?$/i.test(settings.hostCheck!.trim())
    return {
      sasl,
      tls: {
        ...tlsMaterial({ ...settings, ...files }),
        ...(anyHost && { checkServerIdentity: () => undefined }),
      },
    }
  }
}

const MODULES: Readonly<Record<string, (typeof MECHANISMS)[number]>> = {
  PlainLoginModule: 'PLAIN',
  OAuthBearerLoginModule: 'OAUTHBEARER',
  IAMLoginModule: 'AWS_MSK_IAM',
}

function chooseMechanism(settings: SaslProperties, timeout: number): Mechanism {
  const jaas: Jaas | undefined = settings.jaas === undefined ? undefined : parseJaas(settings.jaas)
  const option = (name: string): string | undefined => jaas?.options.get(name)
  const need = (value: string | undefined, what: string): string => {
    if (value !== undefined) return value
    throw optionError('sasl.jaas.config', `${mechanism} needs ${what}`)
  }
  if (!settings.mechanism && jaas?.module === 'ScramLoginModule') {
    throw optionError(
      'sasl.jaas.config',
      'SCRAM needs sasl.mechanism',
      'Set it to SCRAM-SHA-256 or SCRAM-SHA-512.',
    )
  }
  const mechanism = settings.mechanism ?? MODULES[jaas?.module ?? ''] ?? 'GSSAPI'

  if (mechanism === 'GSSAPI') {
    const keytab =
      (option('useKeyTab') === 'false' ? undefined : option('keyTab')) ?? settings.keytab
    if (!settings.useTicketCache) need(keytab, 'a keytab, since the ticket cache is turned off')
    const serviceName = settings.serviceName ?? option('serviceName') ?? 'kafka'
    return gssapi({
      serviceName,
      keytab,
      principal: option('principal') ?? settings.principal,
      ticketCache: option('ticketCache'),
      config: settings.kerberosConfig,
    })
  }
  if (
    mechanism === 'AWS_MSK_IAM' ||
    (mechanism === 'OAUTHBEARER' && /\.msk\.auth\.iam\./.test(settings.callbackHandler ?? ''))
  )
    return mskIam(option)
  if (mechanism === 'OAUTHBEARER') {
    const address = need(settings.tokenEndpoint, 'sasl.oauthbearer.token.endpoint.url')
    if (!URL.canParse(address))
      throw optionError('sasl.oauthbearer.token.endpoint.url', 'the token endpoint is not a URL')
    const credential = (value: string | undefined, name: string): string | undefined =>
      address.startsWith('file:')
        ? undefined
        : need(value ?? option(name), `${name} in sasl.jaas.config`)
    return oauthBearer({
      endpoint: new URL(address),
      clientId: credential(settings.clientId, 'clientId'),
      clientSecret: credential(settings.clientSecret, 'clientSecret'),
      scope: settings.scope ?? option('scope'),
      extensions: [...(jaas?.options ?? [])].flatMap(([key, value]) =>
        key.startsWith('extension_') ? [[key.slice(10), value] as const] : [],
      ),
      timeout,
    })
  }
  const username = need(option('username') ?? settings.username, 'a username in sasl.jaas.config')
  const password = need(option('password') ?? settings.password, 'a password in sasl.jaas.config')
  return mechanism === 'PLAIN'
    ? plain(username, password)
    : scram(
        mechanism.endsWith('256') ? 256 : 512,
        username,
        password,
        option('tokenauth') === 'true',
      )
}

/** librdkafka keeps the key and the certificate in a file each. */
function readPemFile(option: string, path: string | undefined): string | undefined {
  if (path === undefined) return undefined
  try {
    return Buffer.from(readWholeFile(path)).toString()
  } catch (error) {
    throw optionError(option, `'${option}' cannot be read: ${(error as Error).message}`)
  }
}
