// A stored format, which docs/mysql.md describes.
import { createHash, randomUUID } from 'node:crypto'
import { encodeUtf8, formatType, parseType, RowtailError } from '@rowtail/core'
import type { Cluster } from '@rowtail/kafka'
import { adminOf } from '@rowtail/kafka/internal'
import type { MysqlProgress } from '@rowtail/mysql'
import type { CdcColumn } from '@rowtail/routing'
import { newCounters } from '../counters.js'
import type { PendingRecord } from '../sink-writer.js'

const VERSION = 1
/** Well below what a broker takes in one record. */
const PART_BYTES = 256 * 1024
/** Only closed segments are compacted, so they are kept small. */
const CONFIG = { 'cleanup.policy': 'compact', 'segment.bytes': `${8 * 1024 * 1024}` }

export interface PipelineState {
  readonly progress: MysqlProgress
  /** The columns that the sink writes each table with. */
  readonly written: ReadonlyMap<string, readonly CdcColumn[]>
}

interface Schemas extends Pick<MysqlProgress, 'catalog' | 'unread'> {
  readonly id: string
  readonly written: readonly (readonly [
    string,
    readonly { name: string; type: string; comment?: string | undefined }[],
  ])[]
}

interface Head extends Pick<MysqlProgress, 'position' | 'cursor'> {
  readonly version: number
  readonly schemas: { readonly id: string; readonly slot: number; readonly parts: number }
}

/** The topic for a pipeline's name. A hash keeps apart the names that a topic could not spell. */
export function stateTopicOf(name: string): string {
  const spelled = name.replace(/[^A-Za-z\d-]+/g, '-').slice(0, 100)
  const hash = createHash('sha256').update(name).digest('hex').slice(0, 8)
  return `rowtail-pipeline-${spelled === name ? name : `${spelled}-${hash}`.replace(/^-+|-(?=-)/g, '')}`
}

/**
 * A job's state in a compacted topic. Schemas take several records, so they go to the slot that is
 * not in use, and count once a position names them.
 */
export class StateTopic {
  readonly name: string
  private readonly cluster: Cluster
  private readonly counters = newCounters('')
  private last: { readonly state?: PipelineState; readonly schemas: Head['schemas'] } | undefined

  constructor(cluster: Cluster, name: string) {
    this.cluster = cluster
    this.name = name
  }

  async load(): Promise<PipelineState | undefined> {
    const { cluster, name } = this
    if (!(await cluster.topics()).some((topic) => topic.name === name)) return undefined
    const values = new Map<string, Uint8Array | null>()
    const onEvent = ({ type, message }: { type: string; message: string }): void => {
      if (type === 'corrupt') throw new RowtailError('CORRUPT_BATCH', message)
    }
    for await (const batch of cluster.read({
      topics: [name],
      partitions: [0],
      from: { at: 'earliest' },
      until: { at: 'end' },
      onEvent,
    }))
      for (const { key, value } of batch) values.set(Buffer.from(key ?? []).toString(), value)
    const parse = <T>(...keys: string[]): T => {
      try {
        return JSON.parse(Buffer.concat(keys.map((key) => values.get(key)!)).toString()) as T
      } catch {
        throw this.unreadable('is incomplete')
      }
    }
    if (!values.get('position')) {
      if ([...values.keys()].some((key) => !/^(?:schemas-|position$)/.test(key)))
        throw this.unreadable('holds other records')
      return undefined
    }
    const { version, position, cursor, schemas } = parse<Head>('position')
    if (version !== VERSION)
      throw this.unreadable(
        `has version ${version}, and this release knows ${VERSION}`,
        'Upgrade Rowtail.',
      )
    const { id, catalog, unread, written } = parse<Schemas>(
      ...Array.from({ length: schemas.parts }, (_, part) => `schemas-${schemas.slot}-${part}`),
    )
    if (id !== schemas.id) throw this.unreadable('was written by two jobs at once')
    this.last = { schemas }
    return {
      progress: { position, cursor, catalog, unread },
      written: new Map(
        written.map(([table, columns]) => [
          table,
          columns.map((column) => ({ ...column, type: parseType(column.type) })),
        ]),
      ),
    }
  }

  /** Creates the topic, or else says whether the one that is there will keep the state. */
  async create(): Promise<boolean> {
    await this.cluster.createTopic(this.name, { partitions: 1, config: CONFIG })
    const { settings } = await adminOf(this.cluster).describeTopic(this.name)
    return settings instanceof RowtailError || settings['cleanup.policy'] === 'compact'
  }

  /** The records that store a state, in the order in which they must be written. */
  records(state: PipelineState): PendingRecord[] {
    const { position, cursor, catalog, unread } = state.progress
    const before = this.last?.state
    const entries: [string, Uint8Array][] = []
    let schemas = this.last?.schemas
    if (
      !schemas ||
      before?.written !== state.written ||
      before.progress.catalog !== catalog ||
      before.progress.unread !== unread
    ) {
      const written = [...state.written].map(
        ([table, columns]) =>
          [
            table,
            columns.map(({ name, type, comment }) => ({ name, type: formatType(type), comment })),
          ] as const,
      )
      const [id, slot] = [randomUUID(), 1 - (schemas?.slot ?? 1)]
      const bytes = encodeUtf8(JSON.stringify({ id, catalog, unread, written } satisfies Schemas))
      for (let at = 0; at < bytes.length; at += PART_BYTES)
        entries.push([`schemas-${slot}-${entries.length}`, bytes.subarray(at, at + PART_BYTES)])
      schemas = { id, slot, parts: entries.length }
    }
    entries.push([
      'position',
      encodeUtf8(JSON.stringify({ version: VERSION, position, cursor, schemas } satisfies Head)),
    ])
    this.last = { state, schemas }
    return entries.map(([key, value]) => ({
      topic: this.name,
      key: encodeUtf8(key),
      value,
      headers: [],
      counters: this.counters,
      choose: () => 0,
    }))
  }

  private unreadable(
    why: string,
    hint = "Delete the topic for a new snapshot, or give the pipeline another 'name'.",
  ): RowtailError {
    return new RowtailError('MALFORMED_MESSAGE', `the pipeline's state in ${this.name} ${why}`, {
      hint,
    })
  }
}
