import { setMaxListeners } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { RowtailError } from '@rowtail/core'
import type { Security } from '../security/security.js'
import type { Settings } from '../settings.js'
import { type Address, formatAddress } from './address.js'
import {
  decodeMetadata,
  encodeMetadata,
  type Metadata,
  NEWEST_METADATA,
  type TopicMetadata,
} from '../wire/metadata.js'
import { BrokerError, isPassing, passing } from './broker-error.js'
import { isCode } from './error-codes.js'
import { Link } from './link.js'

/** What a client needs to reach a cluster. */
export interface ClientConfig {
  readonly seeds: readonly Address[]
  readonly settings: Settings
  readonly security: Security
  readonly onRetry?: ((message: string) => void) | undefined
}

/** Where no advertised address works, that is a mistake, and is given up on sooner than an outage. */
const FIRST_CONTACT_PATIENCE = 3000
/** A leader change is mended sooner than this, and is not worth a word. */
const QUIET_TROUBLE = 1000
const REMINDER_INTERVAL = 30_000

/** A set of connections to one cluster, opened as needed. */
export class Client {
  readonly config: ClientConfig
  controller = -1
  clusterId: string | undefined
  private readonly nodes = new Map<number, Address>()
  private readonly links = new Map<string, Link>()
  private readonly reached = new Set<string>()
  private readonly closing = new AbortController()
  /** Leaders and coordinators, until they let a call down. */
  private readonly found = new Map<string, Promise<unknown>>()
  private contact: Address | undefined
  private toldAt = 0

  constructor(config: ClientConfig) {
    this.config = config
    // Every partition may be in a pause at once, which Node would take for a leak.
    setMaxListeners(0, this.closing.signal)
  }

  get closed(): boolean {
    return this.closing.signal.aborted
  }

  /** The brokers that were up when metadata was last asked for. */
  liveNodes: readonly number[] = []

  /** Asks any broker about some topics, or all. Only with `create` may that create one. */
  async metadata(topics?: readonly string[], create = false): Promise<readonly TopicMetadata[]> {
    const addresses = [
      ...(this.contact ? [this.contact] : []),
      ...this.config.seeds,
      ...this.nodes.values(),
    ]
    let firstError: unknown
    for (const address of new Map(
      addresses.map((entry) => [formatAddress(entry), entry]),
    ).values()) {
      try {
        const link = await this.link(address, 'control')
        const version = Math.min(link.version('Metadata'), NEWEST_METADATA)
        // Before version 4, naming a topic may create it.
        const body = encodeMetadata(version >= 4 || create ? topics : undefined, create, version)
        const response = await link.call<Metadata>(
          'Metadata',
          {},
          { version, body, decode: decodeMetadata },
        )
        for (const { nodeId, host, port } of response.brokers)
          this.nodes.set(nodeId, { host, port })
        this.liveNodes = response.brokers.map(({ nodeId }) => nodeId)
        this.contact = address
        this.clusterId = response.clusterId
        this.controller = response.controllerId
        const named = topics && new Set(topics)
        return response.topics.filter(({ topic }) => named?.has(topic) ?? true)
      } catch (error) {
        if (!isPassing(error)) throw error
        firstError ??= error
      }
    }
    throw firstError
  }

  /** A connection to a broker that has answered. */
  async anyNode(): Promise<Link> {
    const open = this.contact && this.links.get(`${formatAddress(this.contact)} control`)
    if (!open || open.closed) await this.metadata([])
    return this.link(this.contact!, 'control')
  }

  /** A connection to a node. A broker answers in order, so slow calls get a `lane` of their own. */
  async node(
    id: number,
    lane = 'control',
    advertised: Address | undefined = this.nodes.get(id),
  ): Promise<Link> {
    if (!advertised) throw passing('the partition has no leader (LEADER_NOT_AVAILABLE)')
    try {
      return await this.link(advertised, lane)
    } catch (error) {
      if (!isPassing(error) || (await this.reachesAdvertised(advertised))) throw error
      throw new RowtailError(
        'CONNECTION_FAILED',
        `broker ${id} advertises an address that fails: ${error.reason}`,
        {
          option: 'advertised.listeners',
          hint: "The first connection worked, so correct the broker's advertised.listeners, or make that address reachable from here.",
        },
      )
    }
  }

  /** Works with what `find` gives. All callers share that, until one of them fails. */
  async using<Found, T>(
    name: string,
    find: () => Promise<Found>,
    use: (found: Found) => Promise<T>,
  ): Promise<T> {
    const finding = (this.found.get(name) as Promise<Found> | undefined) ?? find()
    this.found.set(name, finding)
    try {
      return await use(await finding)
    } catch (error) {
      const stillGood =
        error instanceof BrokerError &&
        error.reaction === 'retry' &&
        !isCode(error.brokerCode, 'REQUEST_TIMED_OUT')
      if (!stillGood && this.found.get(name) === finding) this.found.delete(name)
      throw error
    }
  }

  /** Tries again while the failure may pass, for `patience` since the start or the last `progress`. */
  async retry<T>(
    action: (progress: () => void) => Promise<T>,
    patience: number = this.config.settings.patience,
  ): Promise<T> {
    let start = Date.now()
    for (let pause = 20; ; pause = Math.min(pause * 2, 1000)) {
      try {
        return await action(() => (start = Date.now()))
      } catch (error) {
        if (!isPassing(error) || this.closed) throw error
        const limit = error.option === 'advertised.listeners' ? FIRST_CONTACT_PATIENCE : patience
        const now = Date.now()
        if (now - start > limit) throw error
        if (now - start > QUIET_TROUBLE && now - this.toldAt > REMINDER_INTERVAL) {
          this.toldAt = now
          this.config.onRetry?.(
            `${error.reason}; trying again for up to ${Math.ceil(limit / 1000)} s`,
          )
        }
        await this.pause(pause)
      }
    }
  }

  /** Waits, but no longer than the client is open. */
  async pause(millis: number): Promise<void> {
    await sleep(millis, undefined, { signal: this.closing.signal }).catch(() => {})
  }

  close(): void {
    this.closing.abort()
    for (const link of this.links.values()) link.close()
  }

  /** Whether an advertised address has worked, or another one does now. */
  private async reachesAdvertised(failed: Address): Promise<boolean> {
    const advertised = [...this.nodes.values()]
    if ([failed, ...advertised].some((address) => this.reached.has(formatAddress(address))))
      return true
    const others = advertised.filter((address) => formatAddress(address) !== formatAddress(failed))
    return Promise.any(others.map((address) => this.link(address, 'control'))).then(
      () => true,
      () => false,
    )
  }

  private async link(address: Address, lane: string): Promise<Link> {
    if (this.closed) throw new RowtailError('CONNECTION_FAILED', 'the connection was closed')
    const name = `${formatAddress(address)} ${lane}`
    let link = this.links.get(name)
    if (!link || link.closed) {
      this.links.set(name, (link = new Link(address, this.config.settings, this.config.security)))
    }
    await link.ready
    this.reached.add(formatAddress(address))
    return link
  }
}
