import type { IncomingMessage } from 'node:http'
import type { Agent } from 'node:https'
import { checkMessageSize, lazy, optionError } from '@rowtail/core/internal'
import type { RegistryOptions } from './options.js'

/** What came of one request. */
export interface Answer {
  /** 0 where there was no answer. */
  readonly status: number
  readonly json?: unknown
  /** Why there was none. */
  readonly problem?: string
}

/** One address of a registry. */
export interface RegistryServer {
  /** Without its login, and so fit to be shown. */
  readonly address: string
  send(path: string, body?: object): Promise<Answer>
}

const MEDIA_TYPE = 'application/vnd.schemaregistry.v1+json'

/** A setting of Confluent's Java client, in either of its spellings. */
export function registrySetting({ properties }: RegistryOptions, key: string): string | undefined {
  return properties?.[key] ?? properties?.[`schema.registry.${key}`]
}

/** `option` is what an error calls the address. */
export function registryServer(
  option: string,
  text: string,
  options: RegistryOptions,
  timeout: number,
): RegistryServer {
  const { url, login } = parseAddress(option, text)
  const basePath = url.pathname.replace(/\/$/, '')
  const address = url.origin + basePath
  const token = options.bearerAuthToken ?? registrySetting(options, 'bearer.auth.token')
  const user =
    options.basicAuthUserInfo ?? registrySetting(options, 'basic.auth.user.info') ?? login
  const authorization = token
    ? `Bearer ${token}`
    : user && `Basic ${Buffer.from(user).toString('base64')}`
  const headers = {
    accept: `${MEDIA_TYPE}, application/json`,
    'content-type': MEDIA_TYPE,
    ...(authorization && { authorization }),
  }
  // Most tables have no registry, and start sooner without these modules.
  const transport = lazy(async () =>
    url.protocol === 'https:'
      ? { request: (await import('node:https')).request, agent: await secureAgent(options) }
      : { request: (await import('node:http')).request, agent: undefined },
  )
  return {
    address,
    async send(path, body) {
      const { request, agent } = await transport()
      const signal = timeout > 0 ? AbortSignal.timeout(timeout) : undefined
      try {
        const response = await new Promise<IncomingMessage>((resolve, reject) => {
          // The path is given apart, since a URL would resolve an escaped `..` in it.
          request(
            url.origin,
            { path: basePath + path, method: body ? 'POST' : 'GET', headers, agent, signal },
            resolve,
          )
            .on('error', reject)
            .end(body && JSON.stringify(body))
        })
        return { status: response.statusCode!, json: await readJson(response) }
      } catch (error) {
        const { message, code } = error as NodeJS.ErrnoException
        return {
          status: 0,
          problem: signal?.aborted ? `no answer in ${timeout} ms` : message || `${code}`,
        }
      }
    },
  }
}

/** People paste a password as it is, so the login ends at the last `@`, and a stray `%` stands for itself. */
function parseAddress(option: string, text: string): { url: URL; login: string | undefined } {
  const [, scheme = 'http://', login, rest] = /^(\w+:\/\/)?(?:(.*)@)?(.*)$/s.exec(text.trim())!
  if (!URL.canParse(scheme + rest!) || !/^https?:/i.test(scheme))
    throw optionError(option, `'${option}' takes an http or https address`)
  const url = new URL(scheme + rest!)
  try {
    return { url, login: login && decodeURIComponent(login.includes(':') ? login : `${login}:`) }
  } catch {
    return { url, login }
  }
}

async function secureAgent(options: RegistryOptions): Promise<Agent> {
  const [https, { tlsMaterial }] = await Promise.all([
    import('node:https'),
    import('@rowtail/keystore'),
  ])
  const setting = (key: string): string | undefined => registrySetting(options, `ssl.${key}`)
  const anyHost = setting('endpoint.identification.algorithm') === ''
  return new https.Agent({
    ...tlsMaterial({
      truststoreLocation: options.sslTruststoreLocation ?? setting('truststore.location'),
      truststorePassword: options.sslTruststorePassword ?? setting('truststore.password'),
      keystoreLocation: options.sslKeystoreLocation ?? setting('keystore.location'),
      keystorePassword: options.sslKeystorePassword ?? setting('keystore.password'),
      keyPassword: setting('key.password'),
    }),
    ...(anyHost && { checkServerIdentity: () => undefined }),
  })
}

/** Gives `undefined` for a body that is not JSON, such as a proxy's error page. */
async function readJson(response: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = []
  let length = 0
  for await (const chunk of response as AsyncIterable<Buffer>) {
    checkMessageSize((length += chunk.length))
    chunks.push(chunk)
  }
  try {
    return JSON.parse(Buffer.concat(chunks).toString())
  } catch {
    return undefined
  }
}
