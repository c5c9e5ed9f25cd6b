import { setTimeout as sleep } from 'node:timers/promises'
import { RowtailError } from '@rowtail/core'
import { readWholeFile } from '@rowtail/core/internal'
import { type Exchange, loginFailed, type Mechanism } from './mechanism.js'

export interface OAuthSettings {
  /** An http or https address, or a `file:` that holds a token. */
  readonly endpoint: URL
  readonly clientId: string | undefined
  readonly clientSecret: string | undefined
  readonly scope: string | undefined
  readonly extensions: readonly (readonly [string, string])[]
  readonly timeout: number
}

interface Token {
  readonly value: string
  readonly renewAt: number
}

/** As in Java, a token is replaced after this share of its life. */
const RENEW_AFTER = 0.8
/** As in Java, a busy endpoint is asked again for this long, with pauses that double. */
const BUSY_PATIENCE = 10_000

const isBusy = ({ status }: Response): boolean =>
  status === 408 || status === 429 || (status >= 500 && status !== 501 && status !== 505)

async function untilFree(ask: () => Promise<Response>): Promise<Response> {
  const deadline = Date.now() + BUSY_PATIENCE
  for (let backoff = 100; ; backoff *= 2) {
    const response = await ask()
    const pause = Math.min(
      Math.max(backoff, Number(response.headers.get('retry-after')) * 1000 || 0),
      deadline - Date.now(),
    )
    if (!isBusy(response) || pause <= 0) return response
    await response.body?.cancel()
    await sleep(pause)
  }
}

/** SASL/OAUTHBEARER with the client credentials grant. All connections share one token. */
export function oauthBearer(settings: OAuthSettings): Mechanism {
  let token: Token | undefined
  let fetching: Promise<Token> | undefined
  return {
    name: 'OAUTHBEARER',
    hint: "Check the token's audience, issuer and scope.",
    async logIn(exchange) {
      if (!token || Date.now() >= token.renewAt)
        token = await (fetching ??= fetchToken(settings).finally(() => (fetching = undefined)))
      await presentToken(exchange, token.value, settings.extensions, this.hint).catch(
        (error: unknown) => {
          token = undefined
          throw error
        },
      )
    },
  }
}

export async function presentToken(
  exchange: Exchange,
  token: string,
  extensions: OAuthSettings['extensions'],
  hint: string,
): Promise<void> {
  const pairs = [['auth', `Bearer ${token}`], ...extensions].map((pair) => `${pair.join('=')}\x01`)
  const answer = await exchange(Buffer.from(`n,,\x01${pairs.join('')}\x01`))
  if (answer.length > 0)
    throw loginFailed(
      `the broker refused the OAuth token: ${answer.toString().slice(0, 200)}`,
      hint,
    )
}

async function fetchToken({
  endpoint,
  clientId,
  clientSecret,
  scope,
  timeout,
}: OAuthSettings): Promise<Token> {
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
    throw new RowtailError(
      'CONNECTION_FAILED',
      `could not get an OAuth token from ${place}: ${message}`,
      { hint: 'Check sasl.oauthbearer.token.endpoint.url.' },
    )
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
    throw isBusy(response)
      ? new RowtailError('CONNECTION_FAILED', reason)
      : loginFailed(reason, 'Check the client id, secret and scope.')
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
