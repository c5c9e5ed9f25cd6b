import { limits, RowtailError } from '@rowtail/core'
import {
  BrokerError,
  check,
  isPassing,
  isUnknownTopic,
  passing,
} from '../connection/broker-error.js'
import type { Client } from '../connection/client.js'
import { isCode } from '../connection/error-codes.js'
import { existingPartitions, groupBy, nameOf, topicsOf } from '../partitions.js'
import {
  decodeFetch,
  encodeFetch,
  type FetchedPartition,
  type FetchResponse,
  fetchVersion,
} from '../wire/fetch.js'
import { prepareInflate } from '../wire/inflate.js'
import { type LogEntry, splitLog } from '../wire/split-log.js'
import { type Cursor, DELETED, hasMoreToFetch, UNKNOWN_LEADER } from './cursor.js'
import { adopt, catchUp, checkTruncation, type RepositionOptions } from './reposition.js'

/** Part of one partition's log, from the offset `from` on. */
export interface Stretch {
  readonly cursor: Cursor
  readonly from: bigint
  readonly entries: readonly LogEntry[]
}

export interface FetchOptions extends RepositionOptions {
  /** Default: `max.partition.fetch.bytes`. */
  readonly partitionBytes?: number
}

/**
 * Keeps one fetch under way to each leader. A leader is asked again only once its last answer has
 * been taken, so at most one answer a leader waits in memory, however slow the consumer is.
 */
export class Fetcher {
  private readonly client: Client
  private readonly cursors: readonly Cursor[]
  private readonly options: FetchOptions
  private readonly partitionBytes: number
  private readonly arrived: { leader: number; stretches: Stretch[] }[] = []
  private readonly busyLeaders = new Set<number>()
  private readonly busyCursors = new Set<Cursor>()
  /** When each partition that is in trouble last worked. */
  private readonly troubled = new Map<Cursor, number>()
  /** Since when each partition has been given nothing, though its log goes on. */
  private readonly starved = new Map<Cursor, number>()
  private toldOfTrouble = false
  private failure: Error | undefined
  private stopped = false
  private rounds = 0
  private wake = (): void => {}

  /** `cursors` may grow while it runs. */
  constructor(client: Client, cursors: readonly Cursor[], options: FetchOptions) {
    this.client = client
    this.cursors = cursors
    this.options = options
    this.partitionBytes = options.partitionBytes ?? client.config.settings.partitionFetchBytes
  }

  /** The next answer. It may be empty, and is `undefined` once every cursor has reached its stop. */
  async next(): Promise<Stretch[] | undefined> {
    for (;;) {
      const answer = this.arrived.shift()
      if (answer) this.busyLeaders.delete(answer.leader)
      else if (this.failure) throw this.failure
      this.dispatch()
      if (answer) return answer.stretches
      if (this.busyLeaders.size === 0) return undefined
      await new Promise<void>((resolve) => (this.wake = resolve))
    }
  }

  stop(): void {
    this.stopped = true
  }

  private dispatch(): void {
    if (this.stopped || this.failure || this.client.closed) return
    const idle = this.cursors.filter(
      (cursor) => hasMoreToFetch(cursor) && !this.busyCursors.has(cursor),
    )
    for (const [leader, cursors] of groupBy(idle, (cursor) => cursor.leader)) {
      if (this.busyLeaders.has(leader)) continue
      this.busyLeaders.add(leader)
      for (const cursor of cursors) this.busyCursors.add(cursor)
      void (
        leader < 0
          ? this.findLeaders(cursors, leader === DELETED ? 1000 : 250)
          : this.fetch(leader, cursors)
      )
        .catch((error: unknown) => this.setBack(cursors, error))
        .then((stretches = []) => {
          for (const cursor of cursors) this.busyCursors.delete(cursor)
          this.arrived.push({ leader, stretches })
          this.wake()
        })
    }
  }

  private async fetch(leader: number, cursors: Cursor[]): Promise<Stretch[]> {
    const { isolationLevel, fetchWait, fetchBytes } = this.client.config.settings
    const link = await this.client.node(leader, 'fetch')
    await checkTruncation(link, cursors, this.options)
    // The broker fills its answer in order, so the partitions take turns to be first.
    const turn = this.rounds++ % cursors.length
    const partitions = [...cursors.slice(turn), ...cursors.slice(0, turn)].map((cursor) => ({
      ...cursor,
      offset: cursor.ahead,
      maxBytes: Math.min(this.partitionBytes * cursor.appetite, 2 ** 30),
    }))
    const committed = isolationLevel === 'read_committed'
    const request = { committed, maxWait: fetchWait, maxBytes: fetchBytes, partitions }
    const version = fetchVersion(request, link.version('Fetch'))
    const decode = (payload: Buffer): FetchResponse => decodeFetch(payload, version, request)
    const body = encodeFetch(request, version)
    const response = await link.call<FetchResponse>(
      'Fetch',
      {},
      { version, body, decode },
      fetchWait,
    )
    check(response.errorCode, 'Fetch', 'fetch')

    const named = new Map(cursors.map((cursor) => [nameOf(cursor), cursor]))
    const stretches: Stretch[] = []
    // From version 3 on, a partition is sure of a whole entry only if none before it got data.
    let roomLeft = true
    for (const fetched of response.partitions) {
      const cursor = named.get(nameOf(fetched))!
      try {
        const { errorCode } = fetched
        if (isCode(errorCode, 'OFFSET_OUT_OF_RANGE'))
          await catchUp(this.client, cursor, this.options)
        else if (isCode(errorCode, 'CORRUPT_MESSAGE')) throw unreadable(cursor)
        else if (errorCode !== 0)
          throw new BrokerError(errorCode, 'Fetch', `read ${nameOf(cursor)}`)
        else stretches.push(this.advance(cursor, fetched, committed, roomLeft))
      } catch (error) {
        this.setBack([cursor], isUnknownTopic(error) ? passing(error.reason) : error)
      }
      if (fetched.log.length > 0 && version >= 3) roomLeft = false
    }
    if (this.toldOfTrouble && this.troubled.size === 0) {
      this.toldOfTrouble = false
      this.options.tell({ type: 'reconnected', message: 'reconnected' })
    }
    await prepareInflate(
      stretches.flatMap(({ entries }) => entries.map((entry) => entry.attributes)),
    )
    return stretches
  }

  private advance(
    cursor: Cursor,
    fetched: FetchedPartition,
    committed: boolean,
    hadItsTurn: boolean,
  ): Stretch {
    const from = cursor.ahead
    const entries = splitLog(fetched, this.client.config.settings.checkCrcs)
    for (const { next, leaderEpoch } of entries) {
      if (next <= cursor.ahead) continue
      cursor.ahead = next
      if (leaderEpoch >= 0) cursor.readEpoch = leaderEpoch
    }
    if (hadItsTurn && cursor.ahead === from && fetched.log.length > 0) {
      if (this.partitionBytes * cursor.appetite > limits.inflatedBatchBytes)
        throw unreadable(cursor)
      cursor.appetite *= 2
    }
    cursor.end = committed && fetched.lastStable >= 0n ? fetched.lastStable : fetched.highWatermark
    this.troubled.delete(cursor)
    if (cursor.ahead > from || cursor.ahead >= cursor.end) this.starved.delete(cursor)
    else if (hadItsTurn) this.starve(cursor)
    return { cursor, from, entries }
  }

  /**
   * A broker that cannot find its way in a damaged file answers with no data and no error. So does
   * one that waits for remote storage, which is why it is given time.
   */
  private starve(cursor: Cursor): void {
    const since = this.starved.get(cursor) ?? Date.now()
    this.starved.set(cursor, since)
    if (Date.now() - since <= this.client.config.settings.patience) return
    if (!this.options.follows) throw unreadable(cursor)
    this.starved.set(cursor, Infinity)
    const { topic, partition } = cursor
    this.options.tell({ type: 'corrupt', message: unreadable(cursor).message, topic, partition })
  }

  private async findLeaders(cursors: Cursor[], pause: number): Promise<undefined> {
    await this.client.pause(pause)
    const found = await existingPartitions(this.client, topicsOf(cursors))
    const named = new Map(found.map((partition) => [nameOf(partition), partition]))
    for (const cursor of cursors) {
      adopt(cursor, named.get(nameOf(cursor)), this.options)
      if (cursor.leader === DELETED) this.troubled.delete(cursor)
    }
    const leaderless = cursors.filter(({ leader }) => leader === UNKNOWN_LEADER)
    if (leaderless.length > 0)
      this.setBack(leaderless, passing(`${nameOf(leaderless[0]!)} has no leader`))
  }

  /** A read that follows tries for ever. One that is bounded gives up in the end. */
  private setBack(cursors: readonly Cursor[], error: unknown): undefined {
    if (this.client.closed || this.stopped) return
    const now = Date.now()
    for (const cursor of cursors) {
      const since = this.troubled.get(cursor) ?? now
      this.troubled.set(cursor, since)
      if (cursor.leader !== DELETED) cursor.leader = UNKNOWN_LEADER
      const tired = !this.options.follows && now - since > this.client.config.settings.patience
      if (tired || !isPassing(error)) this.failure ??= error as Error
      // A leader change or an idle connection is mended at the first try, and is not worth a word.
      else if (now > since && !this.toldOfTrouble) {
        this.toldOfTrouble = true
        this.options.tell({ type: 'disconnected', message: `${error.reason}; trying again` })
      }
    }
  }
}

function unreadable(cursor: Cursor): RowtailError {
  const reason = `the broker has nothing readable at offset ${cursor.ahead} of ${nameOf(cursor)}`
  return new RowtailError('CORRUPT_BATCH', reason, {
    hint: 'Its log may be damaged there: start the read at a later offset.',
  })
}
