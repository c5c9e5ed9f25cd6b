import { type RecordContext, type RegisteredSchema, RowtailError } from '@rowtail/core'
import type { SchemaId, SchemaLookup } from '@rowtail/core/internal'
import { framingOf } from './framing.js'

/** An id that the registry lacks is asked for again after this long, in case it was only late. */
const UNKNOWN_FOR = 10_000
const TYPE_NAMES: Readonly<Record<string, string>> = {
  AVRO: 'Avro',
  PROTOBUF: 'Protobuf',
  JSON: 'JSON Schema',
}
const MOST_AT_ONCE = 8
const MOST_FAILURES_KEPT = 10_000

/** What has been compiled from each writer's schema. An outage leaves no trace in it. */
export class SchemaCache<Plan> {
  private readonly plans = new Map<SchemaId, Plan>()
  private readonly failures = new Map<SchemaId, { error: RowtailError; until: number }>()
  private readonly pending = new Map<SchemaId, Promise<void>>()
  private readonly source: SchemaLookup
  private readonly type: string
  private readonly compile: (writer: RegisteredSchema) => Plan

  /** A schema of another `type` fails its records. */
  constructor(source: SchemaLookup, type: string, compile: (writer: RegisteredSchema) => Plan) {
    this.source = source
    this.type = type
    this.compile = compile
  }

  planFor(id: SchemaId): Plan {
    const plan = this.plans.get(id)
    if (plan !== undefined) return plan
    throw (
      this.failures.get(id)?.error ??
      new RowtailError('SCHEMA_NOT_LOADED', `schema ${id} has not been fetched`, {
        hint: 'Await prepare(messages) first, or use decodeAsync.',
      })
    )
  }

  add(id: SchemaId, plan: Plan): void {
    this.plans.set(id, plan)
  }

  prepare(
    messages: Iterable<Uint8Array | null>,
    record?: RecordContext,
  ): Promise<void> | undefined {
    let missing: Set<SchemaId> | undefined
    for (const bytes of messages) {
      const id = framingOf(bytes, record)?.id
      if (
        id === undefined ||
        this.plans.has(id) ||
        (this.failures.get(id)?.until ?? 0) > Date.now()
      )
        continue
      ;(missing ??= new Set()).add(id)
    }
    if (!missing) return undefined
    const queue = missing.values()
    const work = async (): Promise<void> => {
      for (const id of queue) if (!this.plans.has(id)) await this.load(id)
    }
    return Promise.all(Array.from({ length: Math.min(MOST_AT_ONCE, missing.size) }, work)).then(
      () => {},
    )
  }

  private load(id: SchemaId): Promise<void> {
    if (!this.pending.has(id)) {
      const loading = this.source(id).then((found) => this.settle(id, found))
      this.pending.set(
        id,
        loading.finally(() => this.pending.delete(id)),
      )
    }
    return this.pending.get(id)!
  }

  private settle(id: SchemaId, found: RegisteredSchema | undefined): void {
    try {
      if (!found)
        throw new RowtailError('UNKNOWN_SCHEMA', `the registry has no schema ${id}`, {
          position: 1,
          hint: 'The producer may use another registry.',
        })
      if (found.type !== this.type) {
        const [actual, wanted] = [found.type, this.type].map((type) => TYPE_NAMES[type] ?? type)
        throw new RowtailError('INVALID_SCHEMA', `schema ${id} is ${actual}, not ${wanted}`, {
          position: 1,
        })
      }
      this.add(id, this.compile(found))
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
      if (this.failures.size >= MOST_FAILURES_KEPT)
        this.failures.delete(this.failures.keys().next().value!)
      this.failures.set(id, { error, until: found ? Infinity : Date.now() + UNKNOWN_FOR })
    }
  }
}
