// The one module that uses kafkajs, and it uses its internals: the public consumer always joins a
// group. kafkajs frames requests, speaks SASL and knows most messages. The version is pinned.
import type { Socket } from 'node:net'
import { loadLibrary } from '@rowtail/core/internal'
import libraries from '../libraries.cjs'
import type { Mechanism } from '../security/mechanism.js'
import { WireWriter } from '../wire/wire-writer.js'

const { requests } = loadLibrary(libraries.requests) as {
  requests: Record<Api, Definition>
}
const API_KEYS = {
  ...(loadLibrary(libraries.apiKeys) as Record<Api, number>),
  ConsumerGroupDescribe: 69,
}
const Connection = loadLibrary(libraries.connection) as new (options: object) => Internals
const Encoder = loadLibrary(libraries.encoder) as new () => {
  writeBuffer(bytes: Buffer): unknown
}
const { errorCodes } = loadLibrary(libraries.errors) as {
  errorCodes: { code: number; type: string; message: string }[]
}

export type Api =
  | 'AddOffsetsToTxn'
  | 'AddPartitionsToTxn'
  | 'ApiVersions'
  | 'ConsumerGroupDescribe'
  | 'CreateTopics'
  | 'DescribeConfigs'
  | 'DescribeGroups'
  | 'EndTxn'
  | 'Fetch'
  | 'GroupCoordinator'
  | 'Heartbeat'
  | 'InitProducerId'
  | 'JoinGroup'
  | 'LeaveGroup'
  | 'ListGroups'
  | 'ListOffsets'
  | 'Metadata'
  | 'OffsetCommit'
  | 'OffsetFetch'
  | 'OffsetForLeaderEpoch'
  | 'Produce'
  | 'SaslAuthenticate'
  | 'SyncGroup'
  | 'TxnOffsetCommit'

interface Exchange {
  request: { encode(): unknown }
  response: { decode(payload: Buffer): unknown; parse?(decoded: unknown): unknown }
}

interface Definition {
  versions: string[]
  protocol(choice: { version: number }): (args: object) => Exchange
}

type Versions = Record<number, { maxVersion: number }>

interface Internals {
  readonly sessionLifetime: { toNumber(): number }
  requestQueue: { pending: unknown[]; scheduleCheckPendingRequests(): void }
  connect(): Promise<unknown>
  authenticate(): Promise<void>
  send(exchange: Exchange): Promise<unknown>
  setVersions(versions: Versions): void
  setSupportAuthenticationProtocol(supported: boolean): void
}

/** Replaces kafkajs's own encoding or decoding of one message. */
export interface Overrides {
  /** With a body and a decoder, a version that kafkajs does not know. */
  readonly version?: number
  readonly body?: Buffer
  readonly decode?: (payload: Buffer, version: number) => unknown
}

/** The protocol spoken over one socket. */
export interface Session {
  /** Waits for the socket, and learns which versions the broker speaks. */
  greet(): Promise<void>
  authenticate(): Promise<void>
  /** The newest version of a message that the broker knows, or -1. */
  version(api: Api): number
  /** Gives the response as it is: an error code in it is for the caller to judge. */
  call<T>(api: Api, args: object, overrides?: Overrides): Promise<T>
}

export interface SessionOptions {
  readonly host: string
  readonly port: number
  readonly clientId: string
  readonly sasl: Mechanism | undefined
  readonly openSocket: (onConnect: () => void) => Socket
}

const ignore = (): void => {}
const silent = {
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: ignore,
  namespace: (): object => silent,
}

interface Authenticator {
  readonly host: string
  readonly saslAuthenticate: (exchange: Exchange) => Promise<Buffer>
}

/** kafkajs does the handshake and re-authenticates. It passes SASL messages with their length in front. */
function toKafkaJs(mechanism: Mechanism): object {
  const response = {
    decode: (payload: Buffer) => payload.subarray(4),
    parse: (bytes: unknown) => bytes,
  }
  const sized = (message: Uint8Array): Buffer =>
    new WireWriter().int32(message.length).raw(message).finish()
  return {
    mechanism: mechanism.name,
    authenticationProvider: ({ host, saslAuthenticate }: Authenticator) => ({
      authenticate: () =>
        mechanism.logIn(
          (message) => saslAuthenticate({ request: { encode: () => sized(message) }, response }),
          host,
        ),
    }),
  }
}

export function createSession({ openSocket, sasl, ...options }: SessionOptions): Session {
  const connection = new Connection({
    ...options,
    sasl: sasl && toKafkaJs(sasl),

    logger: silent,
    socketFactory: ({ onConnect }: { onConnect: () => void }) => openSocket(onConnect),
    // The caller times out by ending the socket. kafkajs would wake ten times a second to do it.
    enforceRequestTimeout: false,
    connectionTimeout: 2 ** 31 - 1,
  })
  // Left alone, this sets a negative timer again and again while there is nothing to send.
  const queue = connection.requestQueue
  const schedule = queue.scheduleCheckPendingRequests.bind(queue)
  queue.scheduleCheckPendingRequests = () => void (queue.pending.length > 0 && schedule())

  // As in Java, by a share of the session: a fixed margin would renew a short one at every request.
  Object.defineProperty(connection, 'reauthenticationThreshold', {
    get: () => Math.floor(connection.sessionLifetime.toNumber() * 0.15),
  })

  let versions: Versions = {}
  const version = (api: Api): number => versions[API_KEYS[api]]?.maxVersion ?? -1

  function call<T>(
    api: Api,
    args: object,
    { version: own, body, decode }: Overrides = {},
  ): Promise<T> {
    const chosen = own ?? Math.min(Number(requests[api].versions.at(-1)), Math.max(0, version(api)))
    const known = own === undefined ? requests[api].protocol({ version: chosen })(args) : undefined
    const header = { apiKey: API_KEYS[api], apiName: api, apiVersion: chosen }
    return connection.send({
      request: body ? { ...header, encode: () => new Encoder().writeBuffer(body) } : known!.request,
      response: {
        decode: (payload) => (decode ? decode(payload, chosen) : known!.response.decode(payload)),
        parse: (decoded) => decoded,
      },
    }) as Promise<T>
  }

  return {
    async greet() {
      await connection.connect()
      const { apiVersions } = await call<{ apiVersions: { apiKey: number; maxVersion: number }[] }>(
        'ApiVersions',
        {},
      )
      versions = Object.fromEntries(apiVersions.map((entry) => [entry.apiKey, entry]))
      connection.setVersions(versions)
      connection.setSupportAuthenticationProtocol(API_KEYS.SaslAuthenticate in versions)
    },
    authenticate: () => connection.authenticate(),
    version,
    call,
  }
}

/** The name and meaning of one of the protocol's error codes. */
export function describeErrorCode(code: number): string | undefined {
  const known = errorCodes.find((entry) => entry.code === code)
  return known && `${known.message.replace(/\.$/, '')} (${known.type})`
}
