import { RowtailError } from '@rowtail/core'
import { optionError, type TokenSource, tokenSource } from '@rowtail/core/internal'
import type { RegistrySettings, SettingName } from './settings.js'

/** How requests say who sends them. */
export interface RegistryLogin {
  /**
   * `addressLogin` is the `user:password` of the server's own address, which any setting overrides.
   * It throws `CONNECTION_FAILED` for an outage of the OAuth endpoint.
   */
  headers(addressLogin: string | undefined): Promise<Record<string, string>>
  /** Drops an OAuth token that was refused. It gives whether another try would have a new one. */
  renew(): boolean
}

const TOKEN_TIMEOUT = 10_000
const ENDPOINT = 'bearer.auth.issuer.endpoint.url'

export function registryLogin(settings: RegistrySettings): RegistryLogin {
  const { options } = settings
  const staticToken = options.bearerAuthToken ?? settings.text('bearer.auth.token')
  const user = options.basicAuthUserInfo ?? settings.text('basic.auth.user.info')
  const tokens = usesOAuth(settings, staticToken) ? oauthTokens(settings) : undefined
  // Confluent Cloud tells by these two which registry is meant, and whose rights the token has.
  const cluster = settings.text('bearer.auth.logical.cluster')
  const pool = settings.text('bearer.auth.identity.pool.id')
  return {
    async headers(addressLogin) {
      const token = tokens ? await tokens.get() : staticToken
      const basic = user ?? addressLogin
      const authorization = token
        ? `Bearer ${token}`
        : basic && `Basic ${Buffer.from(basic).toString('base64')}`
      return {
        ...(authorization && { authorization }),
        ...(cluster && { 'target-sr-cluster': cluster }),
        ...(pool && { 'confluent-identity-pool-id': pool }),
      }
    },
    renew() {
      tokens?.forget()
      return tokens !== undefined
    },
  }
}

/** The source of the credentials may be left out. A static token then wins over an endpoint. */
function usesOAuth(settings: RegistrySettings, staticToken: string | undefined): boolean {
  const name = 'bearer.auth.credentials.source'
  const source = (
    settings.options.bearerAuthCredentialsSource ?? settings.text(name)
  )?.toUpperCase()
  if (source === 'OAUTHBEARER') return true
  const hasEndpoint = settings.text(ENDPOINT) !== undefined
  if (staticToken !== undefined) return false
  if (hasEndpoint || !source || source === 'STATIC_TOKEN') return hasEndpoint
  const option = settings.optionFor(name)
  throw optionError(
    option,
    `'${option}' takes STATIC_TOKEN or OAUTHBEARER`,
    `For OAuth, set ${ENDPOINT}, bearer.auth.client.id and bearer.auth.client.secret.`,
  )
}

function oauthTokens(settings: RegistrySettings): TokenSource {
  function required(name: SettingName): string {
    const text = settings.text(name)
    if (text) return text
    const option = settings.optionFor(name)
    throw optionError(option, `logging in to the registry with OAuth needs '${option}'`)
  }
  const address = required(ENDPOINT)
  if (!URL.canParse(address) || !/^https?:/i.test(address)) {
    const option = settings.optionFor(ENDPOINT)
    throw optionError(option, `'${option}' takes an http or https address`)
  }
  return tokenSource(
    {
      endpoint: new URL(address),
      clientId: required('bearer.auth.client.id'),
      clientSecret: required('bearer.auth.client.secret'),
      scope: settings.text('bearer.auth.scope'),
      timeout: TOKEN_TIMEOUT,
    },
    (cause, reason) =>
      new RowtailError(cause === 'refused' ? 'REGISTRY_FAILED' : 'CONNECTION_FAILED', reason, {
        hint:
          cause === 'refused'
            ? 'Check bearer.auth.client.id, bearer.auth.client.secret and bearer.auth.scope.'
            : `Check ${ENDPOINT}.`,
      }),
  )
}
