import { RowtailError } from '@rowtail/core'
import { type TokenFailure, type TokenSettings, tokenSource } from '@rowtail/core/internal'
import { type Exchange, loginFailed, type Mechanism } from './mechanism.js'

export interface OAuthSettings extends TokenSettings {
  readonly extensions: readonly (readonly [string, string])[]
}

const tokenFailure: TokenFailure = (cause, reason) => {
  if (cause === 'refused') return loginFailed(reason, 'Check the client id, secret and scope.')
  const hint = cause === 'unreachable' ? 'Check sasl.oauthbearer.token.endpoint.url.' : undefined
  return new RowtailError('CONNECTION_FAILED', reason, { hint })
}

/** SASL/OAUTHBEARER with the client credentials grant. All connections share one token. */
export function oauthBearer(settings: OAuthSettings): Mechanism {
  const tokens = tokenSource(settings, tokenFailure)
  return {
    name: 'OAUTHBEARER',
    hint: "Check the token's audience, issuer and scope.",
    async logIn(exchange) {
      const token = await tokens.get()
      try {
        await presentToken(exchange, token, settings.extensions, this.hint)
      } catch (error) {
        tokens.forget()
        throw error
      }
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
