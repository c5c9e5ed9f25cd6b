import { setTimeout as sleep } from 'node:timers/promises'
import { type Row, RowtailError } from '@rowtail/core'
import { countOption, isRow, parseOption, splitAddresses } from '@rowtail/core/internal'
import type { RegistryOptions } from './options.js'
import { type Answer, registryServer, type RegistryServer, registrySetting } from './server.js'

/** Gets a path, or posts to it. It gives `undefined` for "not found", and throws for any other failure. */
export type Request = <T>(doing: string, path: string, body?: object) => Promise<T | undefined>

/** Status 0 is a request that got no answer. */
const mayPass = (status: number): boolean =>
  status === 0 || status === 408 || status === 429 || status >= 500

/** Requests with retries, which move on to the next of several addresses. */
export function registryHttp(prefix: string, options: RegistryOptions): Request {
  const number = (key: string, fallback: number): number => {
    const text = registrySetting(options, key)
    return text === undefined
      ? fallback
      : parseOption(countOption(key, fallback, 0), `${prefix}properties.${key}`, text)!
  }
  const [retries, wait] = [number('max.retries', 3), number('retries.wait.ms', 200)]
  const timeout = number('http.read.timeout.ms', 10_000)
  const servers = splitAddresses(options.url!).map((text) =>
    registryServer(`${prefix}url`, text, options, timeout),
  )
  let preferred = 0
  let answered = false

  /** A wrong address is "not found" too, so a 404 that does not say what is missing needs a second look. */
  async function isMissing(server: RegistryServer, { json }: Answer): Promise<boolean> {
    const { error_code: code, message } = isRow(json) ? json : ({} as Row)
    if (
      Number(code) > 40_400 ||
      (typeof message === 'string' && !/^(?:HTTP )?404\b|^not found\.?$/i.test(message))
    )
      return true
    return answered || Array.isArray((await server.send('/subjects')).json) || answered
  }

  return async <T>(doing: string, path: string, body?: object) => {
    for (let attempt = 0, index = preferred; ; attempt++, index = (index + 1) % servers.length) {
      const server = servers[index]!
      const answer = await server.send(path, body)
      const { status, json } = answer
      if (status >= 200 && status < 300 && isRow(json)) {
        ;[preferred, answered] = [index, true]
        return json as T
      }
      if (status === 404 && (await isMissing(server, answer))) return undefined
      if (!mayPass(status) || attempt >= retries + servers.length - 1)
        throw failure(prefix, `could not ${doing} at ${server.address}`, answer)
      await sleep(wait * 2 ** Math.min(attempt, 4))
    }
  }
}

function failure(prefix: string, what: string, { status, json, problem }: Answer): RowtailError {
  const said =
    isRow(json) && typeof json.message === 'string' ? `, ${json.message.slice(0, 300)}` : ''
  const cause = problem ?? (status < 300 ? 'the answer is not JSON' : `HTTP ${status}${said}`)
  const hint =
    status === 401 || status === 403
      ? `Check '${prefix}basic-auth.user-info' or '${prefix}bearer-auth.token'.`
      : /certificate/i.test(cause)
        ? `Check '${prefix}ssl.truststore.location'.`
        : status === 409 || status === 422
          ? undefined
          : `Check '${prefix}url', and that the registry runs.`
  return new RowtailError('REGISTRY_FAILED', `${what}: ${cause}`, { hint })
}
