import { RowtailError } from '@rowtail/core'
import type { TableName } from '../schema/table.js'
import {
  isQuery,
  isRows,
  parseQuery,
  parseTableMap,
  parseXaPrepare,
  type Query,
  type TableMap,
  tableNumberOf,
} from './parse-event.js'
import { type Position, showPosition } from './position.js'
import { FORMAT_DESCRIPTION, type LogEvent } from './read-events.js'

/** An event that changes something. `ordinal` counts such events in its transaction, from 1. */
export type Change = { readonly event: LogEvent; readonly ordinal: number } & (
  | { readonly type: 'rows'; readonly map: TableMap }
  | { readonly type: 'statement'; readonly query: Query }
)

/** Changes of the transaction at `start`, which may now be passed on. */
export interface Release {
  readonly start: Position
  readonly changes: readonly Change[]
  /** Where the log goes on, if the transaction has ended. */
  readonly next?: Position
  /** The XA transaction that this commits, whose changes were not kept. */
  readonly lookUp?: string | undefined
  /** The XA transaction that this prepares. */
  readonly prepares?: string
}

const [XID, TABLE_MAP, INCIDENT, XA_PREPARE, COMPRESSED, MARIADB_GTID] = [16, 19, 26, 38, 40, 162]
const GTIDS = [33, 34, 42, MARIADB_GTID]
/** A transaction waits for its end up to this size, and so do all prepared ones together. */
const MOST_HELD = 4 * 1024 * 1024
const CONTROL =
  /^(BEGIN|COMMIT|ROLLBACK TO|ROLLBACK|SAVEPOINT|XA (?:START|END|COMMIT|ROLLBACK))\b\s*(.*)$/is

export const startsTransaction = ({ type }: LogEvent): boolean => GTIDS.includes(type)

export function stopAt(at: Position, reason: string, hint?: string): RowtailError {
  return new RowtailError('MALFORMED_MESSAGE', `${showPosition(at)}: ${reason}`, { hint })
}

interface Open {
  readonly start: Position
  kind: 'statement' | 'plain' | 'xa'
  held: Change[]
  size: number
  count: number
  /** The last change that is no longer held. */
  gone: number
  readonly savepoints: Map<string, number>
}

/** Groups events into transactions, and holds back what may still be rolled back. */
export class Transactions {
  private open: Open | undefined
  private readonly maps = new Map<number, TableMap>()
  private readonly prepared = new Map<string, Open>()
  private readonly wants: (id: TableName) => boolean
  private readonly holdsXa: boolean

  /** Without `holdsXa`, an XA transaction is released when it is prepared. */
  constructor(wants: (id: TableName) => boolean, holdsXa = true) {
    this.wants = wants
    this.holdsXa = holdsXa
  }

  take(event: LogEvent): Release | undefined {
    try {
      return this.add(event)
    } catch (error) {
      if (!(error instanceof RangeError)) throw error
      throw stopAt(event, `this event cannot be read: ${error.message}`)
    }
  }

  private add(event: LogEvent): Release | undefined {
    const { type } = event
    // A crash leaves no half of a transaction in a file.
    if (startsTransaction(event) || type === FORMAT_DESCRIPTION) this.open = undefined
    const { file, offset, origin } = event
    const between = !this.open
    const open = (this.open ??= {
      start: { file, offset, origin },
      kind: 'statement',
      held: [],
      size: 0,
      count: 0,
      gone: 0,
      savepoints: new Map(),
    })
    if (type === MARIADB_GTID)
      open.kind = event.body[12]! & 64 ? 'xa' : event.body[12]! & 1 ? 'statement' : 'plain'
    else if (type === TABLE_MAP) this.maps.set(tableNumberOf(event), parseTableMap(event))
    else if (isRows(type)) {
      const map = this.maps.get(tableNumberOf(event))
      if (!map)
        throw stopAt(
          open.start,
          'this is inside a transaction',
          'Start at a position that SHOW BINLOG EVENTS lists for a GTID.',
        )
      open.count++
      if (this.wants(map.id)) return this.hold({ type: 'rows', event, map, ordinal: open.count })
    } else if (type === XID) return this.end(event, open.held)
    else if (type === XA_PREPARE) return this.prepare(event)
    else if (isQuery(type)) return this.query(event)
    else if (type === COMPRESSED)
      throw stopAt(
        open.start,
        'this transaction is compressed, and cannot be read',
        'A session has set binlog_transaction_compression.',
      )
    else if (type === INCIDENT)
      throw stopAt(open.start, 'the server says that changes are missing from its binlog here')
    else if (between && !startsTransaction(event)) return this.end(event, [])
    return undefined
  }

  private hold(change: Change): Release | undefined {
    const open = this.open!
    open.held.push(change)
    if ((open.size += change.event.body.length) <= MOST_HELD) return undefined
    const changes = open.held
    Object.assign(open, { held: [], size: 0, gone: change.ordinal })
    return open.kind === 'xa' && this.holdsXa ? undefined : { start: open.start, changes }
  }

  private end(
    { file, end, origin }: LogEvent,
    changes: readonly Change[],
    more?: Partial<Release>,
  ): Release {
    const { start } = this.open!
    this.open = undefined
    this.maps.clear()
    return { start, changes, next: { file, offset: end, origin }, ...more }
  }

  private prepare(event: LogEvent): Release {
    const [open, { xid, commits }] = [this.open!, parseXaPrepare(event)]
    if (!this.holdsXa) return this.end(event, open.held, { prepares: xid })
    if (commits)
      return open.gone ? this.end(event, [], { lookUp: xid }) : this.end(event, open.held)
    let size = open.size
    for (const other of this.prepared.values()) size += other.size
    if (!open.gone && size <= MOST_HELD) this.prepared.set(xid, open)
    return this.end(event, [])
  }

  private query(event: LogEvent): Release | undefined {
    const [open, query] = [this.open!, parseQuery(event)]
    const [, word = '', rest = ''] = CONTROL.exec(query.text.toString('latin1', 0, 400)) ?? []
    const name = rest.toLowerCase().replace(/[`"]|^savepoint /g, '')
    switch (word.toUpperCase()) {
      case 'BEGIN':
        return void (open.kind = 'plain')
      case 'XA START':
      case 'XA END':
        return void (open.kind = 'xa')
      case 'SAVEPOINT':
        return void open.savepoints.set(name, open.count)
      case 'COMMIT':
        return this.end(event, open.held)
      case 'ROLLBACK TO':
        return this.rollBack(open.savepoints.get(name) ?? 0)
      case 'ROLLBACK':
        return (this.rollBack(0), this.end(event, []))
      case 'XA COMMIT':
      case 'XA ROLLBACK': {
        const held = this.prepared.get(name)?.held
        this.prepared.delete(name)
        return /commit/i.test(word)
          ? this.end(event, held ?? [], { lookUp: held ? undefined : name })
          : this.end(event, [])
      }
    }
    const change: Change = { type: 'statement', event, query, ordinal: ++open.count }
    return open.kind === 'statement' ? this.end(event, [change]) : this.hold(change)
  }

  /** The server logs a rollback only where it could not undo all, as with a temporary table. */
  private rollBack(kept: number): undefined {
    const open = this.open!
    if (open.gone > kept)
      throw stopAt(
        open.start,
        'this large transaction rolls back rows that have been passed on',
        "Delete the pipeline's state and its topics, for a new snapshot.",
      )
    open.held = open.held.filter(({ ordinal }) => ordinal <= kept)
  }
}
