import { type RecordContext, type RegisteredSchema, RowtailError } from '@rowtail/core'
import type { SchemaId } from '@rowtail/core/internal'
import { type Framing, framingOf, framingKeyOf } from './framing.js'

/** An id that the registry lacks is asked for again after this long, in case it was only late. */
const UNKNOWN_FOR = 10_000
const MOST_AT_ONCE = 8
const MOST_FAILURES_KEPT = 10_000

type Source = (framing: Framing) => Promise<RegisteredSchema | undefined>
type Compile<Plan> = (writer: RegisteredSchema, id: SchemaId) => Plan

/** What has been compiled from each writer's schema. An outage leaves no trace in it. */
export class SchemaCache<Plan> {
  private readonly plans = new Map<SchemaId, Plan>()
  private readonly failures = new Map<SchemaId, { error: RowtailError; until: number }>()
  private readonly pending = new Map<SchemaId, Promise<void>>()
  private readonly source: Source
  private readonly compile: Compile<Plan>

  /** A schema that does not compile fails its records. */
  constructor(source: Source, compile: Compile<Plan>) {
    this.source = source
    this.compile = compile
  }

  planFor(framing: Framing): Plan {
    const key = framingKeyOf(framing)
    const plan = this.plans.get(key)
    if (plan !== undefined) return plan
    throw (
      this.failures.get(key)?.error ??
      new RowtailError('SCHEMA_NOT_LOADED', `schema ${framing.id} has not been fetched`, {
        hint: 'Await prepare(messages) first, or use decodeAsync.',
      })
    )
  }

  /** Adds the schema that the codec writes, so that it reads its own messages with no request. */
  addWritten(id: number, schema: RegisteredSchema): void {
    this.plans.set(id, this.compile(schema, id))
  }

  prepare(
    messages: Iterable<Uint8Array | null>,
    record?: RecordContext,
  ): Promise<void> | undefined {
    let missing: Map<SchemaId, Framing> | undefined
    for (const bytes of messages) {
      const framing = framingOf(bytes, record)
      if (!framing) continue
      const key = framingKeyOf(framing)
      if (this.plans.has(key) || (this.failures.get(key)?.until ?? 0) > Date.now()) continue
      missing ??= new Map()
      missing.set(key, framing)
    }
    if (!missing) return undefined
    const queue = missing.entries()
    const work = async (): Promise<void> => {
      for (const [key, framing] of queue) if (!this.plans.has(key)) await this.load(key, framing)
    }
    return Promise.all(Array.from({ length: Math.min(MOST_AT_ONCE, missing.size) }, work)).then(
      () => {},
    )
  }

  private load(key: SchemaId, framing: Framing): Promise<void> {
    if (!this.pending.has(key)) {
      const loading = this.source(framing).then((found) => this.settle(key, framing.id, found))
      this.pending.set(
        key,
        loading.finally(() => this.pending.delete(key)),
      )
    }
    return this.pending.get(key)!
  }

  private settle(key: SchemaId, id: SchemaId, found: RegisteredSchema | undefined): void {
    try {
      if (!found)
        throw new RowtailError('UNKNOWN_SCHEMA', `the registry has no schema ${id}`, {
          position: 1,
          hint: 'The producer may use another registry.',
        })
      this.plans.set(key, this.compile(found, id))
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
      if (this.failures.size >= MOST_FAILURES_KEPT)
        this.failures.delete(this.failures.keys().next().value!)
      this.failures.set(key, { error, until: found ? Infinity : Date.now() + UNKNOWN_FOR })
    }
  }
}
