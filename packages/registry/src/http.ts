import { setTimeout as sleep } from 'node:timers/promises'
import { RowtailError } from '@rowtail/core'
import { isRow, retryDelayOf, splitAddresses } from '@rowtail/core/internal'
import type { RegistryLogin } from './login.js'
import { type Answer, registryServer, type RegistryServer } from './server.js'
import type { RegistrySettings } from './settings.js'

/** Requests to one of a registry's APIs. `doing` completes the sentence "could not ...". */
export interface RegistryHttp {
  /** Gets a JSON object, or posts one. It gives `undefined` for "not found", and throws for any other failure. */
  object<T>(doing: string, path: string, body?: object): Promise<T | undefined>
  /** The same for a body of any kind. */
  content(doing: string, path: string): Promise<Answer | undefined>
  /** Gets JSON that not every server has or shows. A refusal gives `undefined`, and only an outage throws. */
  optional(doing: string, path: string): Promise<unknown>
}

/** One of a registry's APIs. */
export interface HttpTarget {
  /** Its addresses, with commas between. */
  readonly url: string
  /** A path that every server with this API answers, which tells a missing schema from a wrong address. */
  readonly rootPath: string
  readonly settings: RegistrySettings
  readonly login: RegistryLogin
  /** Hears that a request waits to be sent again. */
  readonly onWait: ((message: string) => void) | undefined
}

/** A longer `Retry-After` is cut to this. */
const LONGEST_RETRY_AFTER = 300_000
const TLS_PROBLEM = /certificate|\bSSL\b|\balert\b/i

const isSuccess = ({ status }: Answer): boolean => status >= 200 && status < 300

/** Whether the same request may do better later. A certificate that is refused will be refused again. */
function mayPass({ status, problem = '' }: Answer): boolean {
  if (status === 0) return !TLS_PROBLEM.test(problem)
  return status === 408 || status === 429 || status >= 500
}

/** Requests with the retries of Confluent's Java client: each round tries every address, and the pauses double. */
export function registryHttp({ url, rootPath, settings, login, onWait }: HttpTarget): RegistryHttp {
  const retries = settings.count('max.retries', 3)
  const firstPause = settings.count('retries.wait.ms', 1000)
  const longestPause = settings.count('retries.max.wait.ms', 20_000)
  const servers = splitAddresses(url).map((text) => registryServer(text, settings, login))
  let preferred = 0
  let hasAnswered = false
  let waiting = 0

  async function sendLoggedIn(
    server: RegistryServer,
    path: string,
    body?: object,
  ): Promise<Answer> {
    const answer = await server.send(path, body)
    return answer.status === 401 && login.renew() ? server.send(path, body) : answer
  }

  /** Tries the addresses in turn, from the one that answered last, until one gives a final answer. */
  async function sendRound(path: string, body?: object): Promise<[RegistryServer, Answer]> {
    const first = preferred
    for (let step = 0; ; step++) {
      const index = (first + step) % servers.length
      const server = servers[index]!
      const answer = await sendLoggedIn(server, path, body)
      const isFinal = answer.status !== 0 && !mayPass(answer)
      if (isFinal) preferred = index
      if (isFinal || step === servers.length - 1) return [server, answer]
    }
  }

  /** Gives the first answer that another try would not change. An outage that outlasts the retries throws. */
  async function send(
    doing: string,
    path: string,
    body?: object,
  ): Promise<[RegistryServer, Answer]> {
    for (let round = 0; ; round++) {
      const [server, answer] = await sendRound(path, body)
      hasAnswered ||= isSuccess(answer)
      if (answer.status !== 0 && !mayPass(answer)) return [server, answer]
      if (!mayPass(answer) || round >= retries) throw failure(doing, server, answer)
      const asked = Math.min(retryDelayOf(answer.headers['retry-after']), LONGEST_RETRY_AFTER)
      const pause = Math.max(asked, Math.min(firstPause * 2 ** round, longestPause))
      // Requests that fail together are told of once.
      if (waiting === 0 && pause >= 1000)
        onWait?.(
          `the registry at ${server.address} failed (${causeOf(answer)}); trying again in ${Math.round(pause / 1000)} s`,
        )
      waiting++
      await sleep(pause)
      waiting--
    }
  }

  /** A wrong address is "not found" too, so a 404 that does not say what is missing needs a second look. */
  async function isMissing(server: RegistryServer, answer: Answer): Promise<boolean> {
    if (answer.status !== 404) return false
    const code = isRow(answer.json) ? Number(answer.json.error_code) : NaN
    const message = messageOf(answer)
    const saysWhat =
      message !== undefined && !/^(?:HTTP )?404\b|^not found\.?$|^RESTEASY/i.test(message)
    if (code > 40_400 || saysWhat || hasAnswered) return true
    const root = await server.send(rootPath)
    return (isSuccess(root) && typeof root.json === 'object') || hasAnswered
  }

  function failure(doing: string, { address }: RegistryServer, answer: Answer): RowtailError {
    return new RowtailError(
      'REGISTRY_FAILED',
      `could not ${doing} at ${address}: ${causeOf(answer)}`,
      {
        hint: hintFor(answer, settings.prefix),
      },
    )
  }

  return {
    async object<T>(doing: string, path: string, body?: object) {
      const [server, answer] = await send(doing, path, body)
      if (isSuccess(answer) && isRow(answer.json)) return answer.json as T
      if (await isMissing(server, answer)) return undefined
      throw failure(doing, server, answer)
    },
    async content(doing, path) {
      const [server, answer] = await send(doing, path)
      const isWebPage = /^\s*<(?:!doctype|html)/i.test(answer.text)
      if (isSuccess(answer) && !isWebPage) return answer
      if (await isMissing(server, answer)) return undefined
      throw failure(doing, server, answer)
    },
    async optional(doing, path) {
      const [, answer] = await send(doing, path)
      return isSuccess(answer) ? answer.json : undefined
    },
  }
}

/** What an error's body says: Confluent and Apicurio 2 call it `message`, and Apicurio 3 `title`. */
function messageOf({ json }: Answer): string | undefined {
  const message = isRow(json) ? (json.message ?? json.title) : undefined
  return typeof message === 'string' ? message : undefined
}

function causeOf(answer: Answer): string {
  if (answer.problem !== undefined) return answer.problem
  if (isSuccess(answer)) return 'the answer is not JSON'
  const message = messageOf(answer)
  return `HTTP ${answer.status}${message === undefined ? '' : `, ${message.slice(0, 300)}`}`
}

function hintFor({ status, problem = '' }: Answer, prefix: string): string | undefined {
  if (status === 401 || status === 403)
    return `Check '${prefix}basic-auth.user-info', '${prefix}bearer-auth.token' or the bearer.auth.* settings.`
  if (problem.includes('OAuth token')) return 'Check bearer.auth.issuer.endpoint.url.'
  if (/certificate/i.test(problem)) return `Check '${prefix}ssl.truststore.location'.`
  if (status === 429) return "To wait longer, raise the registry's setting max.retries."
  // The registry has turned down a schema, and has said why.
  if (status === 409 || status === 422) return undefined
  return `Check '${prefix}url', and that the registry runs.`
}

/** A name as one part of a path. The names `.` and `..` would otherwise lead to another path. */
export function pathSegment(name: string): string {
  const encoded = encodeURIComponent(name.replace(/\p{Surrogate}/gu, '\ufffd'))
  return /^\.\.?$/.test(encoded) ? encoded.replaceAll('.', '%2E') : encoded
}
