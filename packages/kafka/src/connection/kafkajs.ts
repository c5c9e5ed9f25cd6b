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
const API_KEYS = loadLibrary(libraries.apiKeys) as Record<Api, number>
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
  | 'CreateTopics'
  | 'EndTxn'
  | 'Fetch'
  | 'GroupCoordinator'
  | 'Heartbeat'
  | 'InitProducerId'
  | 'JoinGroup'
  | 'LeaveGroup'
  | 'ListOffsets'
  | 'Metadata'
  | 'OffsetCommit'
  | 'OffsetFetch'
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
  requestQueue: { pending: unknown[]; scheduleCheckPendingRequests(): void }
  connect(): Promise<unknown>
  authenticate(): Promise<void>
  send(exchange: Exchange): Promise<unknown>
  setVersions(versions: Versions): void
  setSupportAuthenticationProtocol(supported: boolean): void
}

/** Replaces kafkajs's own encoding or decoding of one message. */
export interface Overrides {
  readonly body?: Buffer
  readonly decode?: (payload: Buffer, version: number) => unknown
}

/** The protocol spoken over one socket. */
export interface Session {
  /** Waits for the socket, and learns which versions the broker speaks. */
  greet(): Promise<void>
  authenticate(): Promise<void>
  /** The newest version of a message that both sides know. */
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
    reauthenticationThreshold: 2000,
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

  let versions: Versions = {}
  const version = (api: Api): number =>
    Math.min(Number(requests[api].versions.at(-1)), versions[API_KEYS[api]]?.maxVersion ?? 0)

  function call<T>(api: Api, args: object, { body, decode }: Overrides = {}): Promise<T> {
    const chosen = version(api)
    const { request, response } = requests[api].protocol({ version: chosen })(args)
    return connection.send({
      request: body ? { ...request, encode: () => new Encoder().writeBuffer(body) } : request,
      response: {
        decode: (payload) => (decode ? decode(payload, chosen) : response.decode(payload)),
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
export function describeErrorCode(code: number): string {
  const known = errorCodes.find((entry) => entry.code === code)
  return known ? `${known.message.replace(/\.$/, '')} (${known.type})` : `error code ${code}`
}
