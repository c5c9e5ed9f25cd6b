import type { Row, SqlType, Value } from '@rowtail/core'
import {
  compileRowBuilder,
  didYouMean,
  getField,
  optionError,
  sqlError,
  STRING,
} from '@rowtail/core/internal'
import type { CdcColumn, ChangeEvent } from '@rowtail/routing'
import { splitKeyChange } from '@rowtail/routing/internal'
import {
  type Compiled,
  compileCondition,
  compileExpression,
  type CompileOptions,
  type Scope,
} from '@rowtail/sql'
import { inRule, type TransformRule } from './transform-rules.js'

export interface SourceChange extends ChangeEvent {
  /** When the database made it, in epoch milliseconds. */
  readonly time?: number | undefined
  /** Set where the producer left out an update's old row, or may have cut an old row down to its key. */
  readonly oldRow?: 'may-be-cut' | 'missing' | undefined
}

/** What a rule makes of a table, for as long as its schema stays the same. */
export interface Transformed {
  readonly table: ChangeEvent
  apply(this: void, change: SourceChange): ChangeEvent[]
}

export interface TransformContext {
  readonly timeZone: string | undefined
  /** Whether the source gives `op_ts`. */
  readonly hasTime: boolean
  /** Hears each thing once. */
  readonly notify: (message: string) => void
}

interface Image {
  readonly row: Row
  readonly kind: string
  readonly time: number | undefined
}

const BIGINT: SqlType = { kind: 'BIGINT', nullable: true }

function metadataOf(id: readonly string[]): Map<string, Compiled<Image>> {
  const text = (evaluate: (image: Image) => Value): Compiled<Image> => ({ type: STRING, evaluate })
  return new Map([
    ...['namespace', 'schema', 'table'].map(
      (part, at) => [`__${part}_name__`, text(() => id.at(at - 3) ?? null)] as const,
    ),
    ['__data_event_type__', text(({ kind }) => kind)],
    ['op_ts', { type: BIGINT, evaluate: ({ time }) => (time === undefined ? null : BigInt(time)) }],
  ])
}

const scopeOf = (
  known: ReadonlyMap<string, Compiled<Image>>,
  hasTime: boolean,
  metadata: ReturnType<typeof metadataOf>,
): Scope<Image> => ({
  names: [...known.keys(), ...metadata.keys()],
  resolve(name) {
    if (name === 'op_ts' && !hasTime && !known.has(name))
      throw optionError('metadata.list', "op_ts needs 'metadata.list: op_ts' in the source")
    return known.get(name) ?? metadata.get(name)
  },
})

function compileRule(
  rule: TransformRule,
  { table, columns, primaryKey: ownKey = [] }: ChangeEvent,
  title: string,
  { timeZone, hasTime, notify }: TransformContext,
): Transformed {
  const options: CompileOptions = {
    timeZone,
    onUnsuited: ({ reason }) => notify(`${title}: ${reason}, so the result is NULL`),
  }
  const metadata = metadataOf(table)
  const stored = new Map(
    columns.map((column) => [
      column.name,
      {
        column,
        type: column.type,
        evaluate: ({ row }: Image) => (getField(row, column.name) as Value | undefined) ?? null,
      },
    ]),
  )
  const projected = new Map<string, Compiled<Image> & { column: CdcColumn }>()
  for (const { formula, alias } of rule.projection) {
    if (!formula) {
      for (const [name, own] of stored) if (!projected.has(name)) projected.set(name, own)
      continue
    }
    const { expression, sql } = formula
    const plain = expression.kind === 'name' ? expression.name : undefined
    const name = alias ?? plain
    if (name === undefined)
      throw sqlError(sql, expression.at, 'this expression needs a name', 'Add AS and a name.')
    if (name !== plain && name.startsWith('__') && metadata.has(name))
      throw sqlError(sql, expression.at, `${name} is the name of a metadata column`)
    const compiled = compileExpression(formula, scopeOf(stored, hasTime, metadata), options)
    const type = compiled.type.kind === 'NULL' ? STRING : { ...compiled.type, nullable: true }
    projected.set(name, { ...compiled, column: { type, ...stored.get(plain ?? '')?.column, name } })
  }
  const primaryKey = rule.primaryKey ?? ownKey
  for (const name of primaryKey.filter((own) => !projected.has(own)))
    throw optionError(
      'primary-keys',
      `the key column '${name}' is not in the projection`,
      didYouMean(name, projected.keys()) ?? "Project it, or set 'primary-keys'.",
    )
  const parts = [...projected.values()]
  const shape = {
    table,
    primaryKey,
    columns: parts.map(({ column }) =>
      rule.primaryKey?.includes(column.name)
        ? { ...column, type: { ...column.type, nullable: false } }
        : column,
    ),
  }
  const passes =
    rule.filter &&
    compileCondition(
      rule.filter,
      scopeOf(new Map<string, Compiled<Image>>([...stored, ...projected]), hasTime, metadata),
      options,
    )
  const build = compileRowBuilder([...projected.keys()])

  const project = (image: Image): Row => build(parts.map(({ evaluate }) => evaluate(image)))
  const projectIfPasses = (image: Image): Row | undefined =>
    !passes || passes(image) ? project(image) : undefined

  /** Where the source names no key, the rule's says which fields of an old row are it, unless it renames them. */
  function isKeyOnly(row: Row): boolean {
    const key = ownKey.length > 0 ? ownKey : primaryKey
    if (!key.every((name) => stored.has(name)))
      return columns.some(({ name }) => !Object.hasOwn(row, name))
    const isEmpty = ({ name }: CdcColumn): boolean =>
      key.includes(name) || getField(row, name) == null
    return columns.length > key.length && columns.every(isEmpty)
  }

  /** The old row that the sink may hold. One that the filter cannot judge is taken to have passed it. */
  function projectOld({ before, after, time, oldRow }: SourceChange): Row | undefined {
    const image = before && { row: before, kind: after ? '-U' : '-D', time }
    if (!image) return undefined
    return oldRow === 'may-be-cut' && isKeyOnly(before) ? project(image) : projectIfPasses(image)
  }

  /** For an update with no old row whose new one fails the filter: the key that the sink must no longer hold. */
  function projectKey({ after, time, oldRow }: SourceChange): Row | undefined {
    // A soft delete is written as an insert, which would make up a row.
    if (oldRow !== 'missing' || primaryKey.length === 0 || rule.softDelete) return undefined
    const whole = project({ row: after!, kind: '-U', time })
    const key = Object.entries(after!).filter(([name]) => ownKey.includes(name))
    return {
      ...project({ row: Object.fromEntries(key), kind: '-U', time }),
      ...Object.fromEntries(primaryKey.map((name) => [name, getField(whole, name) as Value])),
    }
  }

  function applyOne(change: SourceChange): ChangeEvent | [] {
    const { before, after, time } = change
    const old = projectOld(change)
    const fresh = after && projectIfPasses({ row: after, kind: before ? '+U' : '+I', time })
    if (fresh) return { ...shape, before: old, after: fresh }
    const removed = old ?? projectKey(change)
    if (!removed) return []
    return rule.softDelete ? { ...shape, after: removed } : { ...shape, before: removed }
  }
  return {
    table: shape,
    apply: (change) => inRule(title, () => splitKeyChange(change).flatMap(applyOne)),
  }
}

/** Gives what the first matching rule makes of a table. */
export function compileTransforms(
  rules: readonly TransformRule[],
  context: TransformContext,
): (table: ChangeEvent) => Transformed {
  const known = new Map<string, { readonly source: ChangeEvent; readonly made: Transformed }>()
  return (source) => {
    const name = source.table.join('.')
    const last = known.get(name)
    if (
      last?.source.columns === source.columns &&
      last.source.primaryKey?.join() === source.primaryKey?.join()
    )
      return last.made
    const [rule, next] = rules.filter(({ matches }) => matches(source.table))
    if (next)
      context.notify(`${name} matches ${rule!.title} and ${next.title}, and only the first applies`)
    const title = `${rule?.title} on ${name}`
    const made = rule
      ? inRule(title, () => compileRule(rule, source, title, context))
      : { table: source, apply: (change: ChangeEvent) => [change] }
    known.set(name, { source, made })
    return made
  }
}
