// OAuth's client credentials grant, with which brokers and schema registries are logged in to.
import { readWholeFile } from './bytes/read-whole-file.js'
import type { RowtailError } from './errors.js'

export interface TokenSettings {
  /** An http or https address, or a `file:` that holds a token. */
  readonly endpoint: URL
  readonly clientId: string | undefined
  readonly clientSecret: string | undefined
  readonly scope: string | undefined
  readonly timeout: number
}

/** Why there is no token: the endpoint was not reached, stayed busy, or turned the client down. */
export type TokenFailure = (
  cause: 'unreachable' | 'busy' | 'refused',
  reason: string,
) => RowtailError

/** Keeps one token for all of its users. */
export interface TokenSource {
  /** The token, which is fetched anew when most of its life has passed. */
  get(): Promise<string>
  /** Drops a token that a server has refused. */
  forget(): void
}

interface Token {
  readonly value: string
  readonly renewAt: number
}

/** As in Java, a token is replaced after this share of its life. */
const RENEW_AFTER = 0.8
/** As in Java, a busy endpoint is asked again for this long, with pauses that double. */
const BUSY_PATIENCE = 10_000

export function tokenSource(settings: TokenSettings, fail: TokenFailure): TokenSource {
  let token: Token | undefined
  let fetching: Promise<Token> | undefined
  return {
    async get() {
      if (token && Date.now() < token.renewAt) return token.value
      fetching ??= fetchToken(settings, fail).finally(() => {
        fetching = undefined
      })
      token = await fetching
      return token.value
    },
    forget() {
      token = undefined
    },
  }
}

/** The milliseconds that a `Retry-After` header asks for. It holds seconds or a date. */
export function retryDelayOf(header: string | null | undefined): number {
  if (!header) return 0
  const delay = /^\s*[\d.]+\s*$/.test(header)
    ? Number(header) * 1000
    : Date.parse(header) - Date.now()
  return delay > 0 ? delay : 0
}

const isBusy = ({ status }: Response): boolean =>
  status === 408 || status === 429 || (status >= 500 && status !== 501 && status !== 505)

async function untilFree(ask: () => Promise<Response>): Promise<Response> {
  const deadline = Date.now() + BUSY_PATIENCE
  for (let backoff = 100; ; backoff *= 2) {
    const response = await ask()
    const pause = Math.min(
      Math.max(backoff, retryDelayOf(response.headers.get('retry-after'))),
      deadline - Date.now(),
    )
    if (!isBusy(response) || pause <= 0) return response
    await response.body?.cancel()
    await new Promise((resolve) => setTimeout(resolve, pause))
  }
}

async function fetchToken(
  { endpoint, clientId, clientSecret, scope, timeout }: TokenSettings,
  fail: TokenFailure,
): Promise<Token> {
  const place =
    endpoint.protocol === 'file:' ? endpoint.pathname : endpoint.origin + endpoint.pathname
  let response: Response
  try {
    if (endpoint.protocol === 'file:')
      return { value: Buffer.from(readWholeFile(endpoint)).toString().trim(), renewAt: 0 }
    response = await untilFree(() =>
      fetch(endpoint, {
        method: 'POST',
        headers: {
          authorization: `Basic ${Buffer.from(`${clientId}:${clientSecret}`).toString('base64')}`,
          accept: 'application/json',
        },
        body: new URLSearchParams({ grant_type: 'client_credentials', ...(scope && { scope }) }),
        signal: AbortSignal.timeout(timeout),
      }),
    )
  } catch (error) {
    const { message } = ((error as Error).cause ?? error) as Error
    throw fail('unreachable', `could not get an OAuth token from ${place}: ${message}`)
  }
  const body = (await response.json().catch(() => ({}))) as {
    access_token?: unknown
    expires_in?: unknown
    error?: unknown
  }
  if (!response.ok || typeof body.access_token !== 'string') {
    // Only the standard's one-word code is repeated: a description might quote the request.
    const code =
      typeof body.error === 'string' && /^[a-z_]+$/.test(body.error) ? ` (${body.error})` : ''
    const reason = `${place} gave no OAuth token: HTTP ${response.status}${code}`
    throw fail(isBusy(response) ? 'busy' : 'refused', reason)
  }
  const life = Math.min(
    Number(body.expires_in ?? Infinity) * 1000,
    expiryOf(body.access_token) - Date.now(),
  )
  return {
    value: body.access_token,
    renewAt: Date.now() + (Number.isFinite(life) ? life * RENEW_AFTER : 0),
  }
}

function expiryOf(jwt: string): number {
  const seconds = /"exp"\s*:\s*([\d.]+)/.exec(
    Buffer.from(jwt.split('.')[1] ?? '', 'base64url').toString(),
  )?.[1]
  return Number(seconds ?? Infinity) * 1000
}
