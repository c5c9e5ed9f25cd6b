import type { IncomingMessage } from 'node:http'
import type { Agent } from 'node:https'
import { RowtailError } from '@rowtail/core'
import { checkMessageSize, lazy, optionError } from '@rowtail/core/internal'
import type { RegistryLogin } from './login.js'
import type { RegistrySettings } from './settings.js'

/** What came of one request. */
export interface Answer {
  /** 0 where there was no answer. */
  readonly status: number
  readonly headers: {
    readonly location?: string | undefined
    readonly 'retry-after'?: string | undefined
  }
  readonly text: string
  /** The text as JSON. It is `undefined` for any other text, such as a proxy's error page. */
  readonly json?: unknown
  /** Why there was no answer. */
  readonly problem?: string
}

/** One address of a registry. */
export interface RegistryServer {
  /** Without its login, and so fit to be shown. */
  readonly address: string
  send(path: string, body?: object): Promise<Answer>
}

interface Exchange {
  readonly origin: string
  readonly path: string
  readonly body: object | undefined
  readonly headers: Record<string, string>
}

const MEDIA_TYPE = 'application/vnd.schemaregistry.v1+json'
const MOST_REDIRECTS = 5
/** As in Confluent's Java client. */
const READ_TIMEOUT = 60_000

export function registryServer(
  text: string,
  settings: RegistrySettings,
  login: RegistryLogin,
): RegistryServer {
  const { url, login: addressLogin } = parseAddress(`${settings.prefix}url`, text)
  const basePath = url.pathname.replace(/\/$/, '')
  const timeout = settings.count('http.read.timeout.ms', READ_TIMEOUT)
  // Most tables have no registry, and start sooner without these modules.
  const plain = lazy(async () => ({
    request: (await import('node:http')).request,
    agent: undefined,
  }))
  const secure = lazy(async () => ({
    request: (await import('node:https')).request,
    agent: await secureAgent(settings),
  }))

  async function exchange({ origin, path, body, headers }: Exchange): Promise<Answer> {
    const { request, agent } = await (origin.startsWith('https:') ? secure() : plain())
    const signal = timeout > 0 ? AbortSignal.timeout(timeout) : undefined
    const options = {
      // The path is given apart, since a URL would resolve an escaped `..` in it.
      path,
      method: body ? 'POST' : 'GET',
      headers: {
        accept: `${MEDIA_TYPE}, application/json, */*;q=0.5`,
        'content-type': MEDIA_TYPE,
        ...headers,
      },
      agent,
      signal,
    }
    try {
      const response = await new Promise<IncomingMessage>((resolve, reject) => {
        request(origin, options, resolve)
          .on('error', reject)
          .end(body && JSON.stringify(body))
      })
      return await readAnswer(response)
    } catch (error) {
      const { message, code } = error as NodeJS.ErrnoException
      const problem = signal?.aborted ? `no answer in ${timeout} ms` : message || `${code}`
      return { status: 0, headers: {}, text: '', problem }
    }
  }

  return {
    address: url.origin + basePath,
    async send(path, body) {
      let headers: Record<string, string>
      try {
        headers = await login.headers(addressLogin)
      } catch (error) {
        if (!(error instanceof RowtailError) || error.code !== 'CONNECTION_FAILED') throw error
        return { status: 0, headers: {}, text: '', problem: error.reason }
      }
      let next: Exchange = { origin: url.origin, path: basePath + path, body, headers }
      for (let redirects = 0; ; redirects++) {
        const answer = await exchange(next)
        const target = redirects < MOST_REDIRECTS ? redirectOf(answer, next) : undefined
        if (!target) return answer
        next = {
          origin: target.origin,
          path: target.pathname + target.search,
          body,
          // The login is for the address that the user named, and no other server is shown it.
          headers: target.origin === url.origin ? headers : {},
        }
      }
    },
  }
}

/** Where an answer sends the same request. Only 307 and 308 keep a body, and none may leave TLS. */
function redirectOf({ status, headers }: Answer, sent: Exchange): URL | undefined {
  const keepsRequest = status === 307 || status === 308
  const isRedirect = keepsRequest || (!sent.body && (status === 301 || status === 302))
  const base = sent.origin + sent.path
  if (!isRedirect || !headers.location || !URL.canParse(headers.location, base)) return undefined
  const target = new URL(headers.location, base)
  const isAllowed =
    target.protocol === 'https:' || (target.protocol === 'http:' && base.startsWith('http:'))
  return isAllowed ? target : undefined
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

async function secureAgent(settings: RegistrySettings): Promise<Agent> {
  const [https, { tlsMaterial }] = await Promise.all([
    import('node:https'),
    import('@rowtail/keystore'),
  ])
  const { options } = settings
  const anyHost = settings.text('ssl.endpoint.identification.algorithm') === ''
  return new https.Agent({
    ...tlsMaterial({
      truststoreLocation: options.sslTruststoreLocation ?? settings.text('ssl.truststore.location'),
      truststorePassword: options.sslTruststorePassword ?? settings.text('ssl.truststore.password'),
      keystoreLocation: options.sslKeystoreLocation ?? settings.text('ssl.keystore.location'),
      keystorePassword: options.sslKeystorePassword ?? settings.text('ssl.keystore.password'),
      keyPassword: settings.text('ssl.key.password'),
    }),
    ...(anyHost && { checkServerIdentity: () => undefined }),
  })
}

async function readAnswer(response: IncomingMessage): Promise<Answer> {
  const chunks: Buffer[] = []
  let length = 0
  for await (const chunk of response as AsyncIterable<Buffer>) {
    length += chunk.length
    checkMessageSize(length)
    chunks.push(chunk)
  }
  const text = Buffer.concat(chunks).toString()
  const answer = { status: response.statusCode!, headers: response.headers, text }
  try {
    return { ...answer, json: JSON.parse(text) }
  } catch {
    return answer
  }
}
