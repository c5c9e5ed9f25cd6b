import { inflateSync } from 'node:zlib'
import { limits } from '@rowtail/core'
import type { TableName } from '../schema/table.js'
import type { SqlMode } from '../schema/words.js'
import type { LogEvent } from './read-events.js'

/** A place in an event's bytes. Like every parser of events, it throws a `RangeError` for bytes that do not fit. */
export class Cursor {
  readonly bytes: Buffer
  at: number

  constructor(bytes: Buffer, at = 0) {
    this.bytes = bytes
    this.at = at
  }

  /** Moves past some bytes, and gives where they start. */
  skip(count: number): number {
    if ((this.at += count) > this.bytes.length) throw new RangeError('the event ends too soon')
    return this.at - count
  }

  take(count: number): Buffer {
    return this.bytes.subarray(this.skip(count), this.at)
  }

  uint(size: number): number {
    return this.bytes.readUIntLE(this.skip(size), size)
  }

  packed(): number {
    const first = this.uint(1)
    return first < 252
      ? first
      : first < 254
        ? this.uint(first - 250)
        : this.take(8).readUIntLE(0, 6)
  }
}

/** MariaDB's `log_bin_compress`: a byte that gives the size of the length, the length, and zlib. */
function inflated(bytes: Buffer): Buffer {
  try {
    const lengthSize = bytes[0]! & 7
    return inflateSync(bytes.subarray(1 + lengthSize), {
      maxOutputLength: limits.inflatedBatchBytes,
    })
  } catch (error) {
    const isTooLarge = (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE'
    const reason = isTooLarge
      ? `it inflates to more than the limit of ${limits.inflatedBatchBytes / 2 ** 20} MiB`
      : 'its compressed part is damaged'
    throw new RangeError(reason, { cause: error })
  }
}

export interface Query {
  readonly database: string
  /** In the client's character set. */
  readonly text: Buffer
  readonly mode: SqlMode
  /** The numbers of the client's and the server's collations. */
  readonly collations: readonly number[]
}

const [LOAD_QUERY, COMPRESSED_QUERY] = [18, 165]

export const isQuery = (type: number): boolean =>
  type === 2 || type === LOAD_QUERY || type === COMPRESSED_QUERY

export function parseQuery({ type, body }: LogEvent): Query {
  const cursor = new Cursor(body, type === LOAD_QUERY ? 26 : 13)
  const status = new Cursor(cursor.take(body.readUInt16LE(11)))
  let [mode, collations] = [0, [] as number[]]
  // Only these come before the collations: flags, sql_mode, the catalog and the increment.
  for (
    let code;
    status.at < status.bytes.length && [0, 1, 3, 4, 6].includes((code = status.uint(1)));
  ) {
    const value = status.take(code === 6 ? status.uint(1) : code === 1 ? 8 : code === 4 ? 6 : 4)
    if (code === 1) mode = value.readUInt32LE(0)
    if (code === 4) collations = [value.readUInt16LE(0), value.readUInt16LE(4)]
  }
  const database = cursor.take(body[8]!).toString()
  const text = body.subarray(cursor.at + 1)
  return {
    database,
    text: type === COMPRESSED_QUERY ? inflated(text) : text,
    mode: {
      realAsFloat: (mode & 1) !== 0,
      ansiQuotes: (mode & 4) !== 0,
      noBackslashEscapes: (mode & (1 << 20)) !== 0,
    },
    collations,
  }
}

/** The table that the following rows belong to, and how their values are laid out. */
export interface TableMap {
  readonly id: TableName
  readonly types: Buffer
  readonly metadata: Buffer
}

export const tableNumberOf = ({ body }: LogEvent): number => body.readUIntLE(0, 6)

export function parseTableMap({ body }: LogEvent): TableMap {
  const cursor = new Cursor(body, 8)
  const name = (): string =>
    cursor
      .take(cursor.uint(1) + 1)
      .subarray(0, -1)
      .toString()
  return {
    id: [name(), name()],
    types: cursor.take(cursor.packed()),
    metadata: cursor.take(cursor.packed()),
  }
}

/** The first type of each family of events for an insert, an update and a delete. */
const ROWS = {
  23: { extra: false, zlib: false },
  30: { extra: true, zlib: false },
  166: { extra: false, zlib: true },
  169: { extra: true, zlib: true },
}
const ROW_EVENTS = new Map(
  Object.entries(ROWS).flatMap(([first, layout]) =>
    (['insert', 'update', 'delete'] as const).map(
      (kind, at) => [Number(first) + at, { ...layout, kind }] as const,
    ),
  ),
)

export const PARTIAL_JSON_ROWS = 39

export const isRows = (type: number): boolean => ROW_EVENTS.has(type) || type === PARTIAL_JSON_ROWS

export interface RowImages {
  readonly kind: 'insert' | 'update' | 'delete'
  /** Whether every image has every column. */
  readonly whole: boolean
  readonly images: Cursor
}

/** Only the first `needed` columns must be there, since hidden ones may be left out. */
export function parseRows(
  { type, body }: LogEvent,
  needed: number,
  map: TableMap,
): RowImages & { readonly present: number[] } {
  const { extra, zlib, kind } = ROW_EVENTS.get(type)!
  const cursor = new Cursor(body, 8)
  if (extra) cursor.skip(cursor.uint(2) - 2)
  const count = cursor.packed()
  if (count === 0 || count < needed || count > map.types.length)
    throw new RangeError(
      `the event has ${count} columns, and its table map has ${map.types.length}`,
    )
  let whole = true
  const present = Array.from({ length: kind === 'update' ? 2 : 1 }, () => {
    const bits = cursor.take((count + 7) >> 3)
    let found = 0
    for (let at = 0; at < count; at++) found += (bits[at >> 3]! >> (at & 7)) & 1
    whole &&=
      found === count ||
      (found === needed && found > 0 && bits.every((byte, at) => at * 8 < needed || byte === 0))
    return found
  })
  return {
    kind,
    whole,
    present,
    images: zlib ? new Cursor(inflated(body.subarray(cursor.at))) : cursor,
  }
}

/** An XA transaction's id as statements spell it, and whether this event commits it too. */
export function parseXaPrepare({ body }: LogEvent): { xid: string; commits: boolean } {
  const cursor = new Cursor(body, 13)
  const [global, branch] = [5, 9].map((at) => cursor.take(body.readUInt32LE(at)).toString('hex'))
  return { xid: `x'${global}',x'${branch}',${body.readInt32LE(1)}`, commits: body[0] === 1 }
}
