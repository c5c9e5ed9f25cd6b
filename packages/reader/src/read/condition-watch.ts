import type { Row, RowtailError, Value } from '@rowtail/core'
import { getField, isRow, nearNames } from '@rowtail/core/internal'
import { metadataTypes } from '@rowtail/metadata'
import type { Expression, Formula } from '@rowtail/sql'
import type { DecodedRecord, Table } from '@rowtail/table'
import { keyRowOf, schemaRowOf } from '@rowtail/table/internal'
import { nodesOf } from '@rowtail/sql/internal'

type Path = readonly string[]

const OF_RECORD = new Set([...Object.keys(metadataTypes), 'key', 'schema', 'kind', 'late'])
const MOST_NAMES = 2000

/** Whether a name may stand for something of the record, and not for a field of its row. */
export const isOfRecord = (name: string): boolean => OF_RECORD.has(name)

/** Watches for the ways in which a condition finds nothing by mistake. */
export class ConditionWatch {
  /** The fields of a row that the formulas may read. */
  readonly roots: readonly string[]
  /** The names that no record has had yet, each with those that stood in its place. */
  private unseen: { readonly path: Path; readonly others: Set<string>; depth: number }[]
  private unsuited: RowtailError | undefined
  private rows = 0

  private readonly noun: string

  /** `noun` is what its warnings call the formulas. */
  constructor(formulas: readonly Formula[], noun: string) {
    this.noun = noun
    const paths = new Map(
      formulas
        .flatMap(({ expression }) => pathsIn(expression))
        .map((path) => [JSON.stringify(path), path]),
    )
    this.roots = [...paths.values()].map(([root]) => root!)
    this.unseen = [...paths.values()]
      .filter(
        (path) =>
          !OF_RECORD.has(path[0]!) ||
          path[0] === 'schema' ||
          (path[0] === 'key' && path.length > 1),
      )
      .map((path) => ({ path, others: new Set(), depth: 0 }))
  }

  readonly onUnsuited = (error: RowtailError): void => void (this.unsuited ??= error)

  /** The last name of each path that no record has had yet. */
  unseenNames(): string[] {
    return this.unseen.map(({ path }) => path.at(-1)!)
  }

  /** Whether the condition names the record's metadata, or a field of its key. */
  asksOfRecord(key: Row): boolean {
    return this.roots.some(
      (name) => (OF_RECORD.has(name) && name !== 'kind') || Object.hasOwn(key, name),
    )
  }

  observe(decoded: DecodedRecord, { columns }: Table): void {
    if (this.unseen.length === 0) return
    // Declared names are checked when the condition is compiled.
    if (columns) this.unseen = this.unseen.filter(({ path }) => OF_RECORD.has(path[0]!))
    for (const { row } of decoded.changes) {
      this.rows++
      this.unseen = this.unseen.filter((sought) => {
        let value: Value | undefined = holderOf(sought.path[0]!, row, decoded)
        for (const [depth, name] of sought.path.entries()) {
          const fields: Value | undefined =
            value instanceof Map ? (Object.fromEntries(value) as Row) : value
          if (!isRow(fields)) return true
          if (depth > sought.depth) {
            sought.others.clear()
            sought.depth = depth
          }
          value = getField(fields, name) as Value | undefined
          if (value !== undefined) continue
          if (depth === sought.depth && sought.others.size < MOST_NAMES)
            for (const other in fields) sought.others.add(other)
          return true
        }
        return false
      })
    }
  }

  /** Why the answer may not be the one that was meant, a line each. */
  warnings(): string[] {
    const names = (this.rows > 0 ? this.unseen : []).map(({ path, others, depth }) => {
      const near = nearNames(path[depth]!, others, 1)[0]
      const hint = near
        ? `Did you mean '${[...path.slice(0, depth), near].join('.')}'?`
        : `${path.length === 1 ? `Text stands in single quotes: '${path[0]}'. ` : ''}${others.size > 0 ? `There are: ${[...others].slice(0, 10).join(', ')}.` : ''}`
      return `no record had the field '${path.join('.')}'. ${hint}`.trim()
    })
    const { unsuited } = this
    return unsuited
      ? [
          ...names,
          `${this.noun} did not suit some rows' values, and was NULL for them: ${unsuited.reason}`,
        ]
      : names
  }
}

/** What a path's first name is looked up in: the row, unless the name stands for the record's key or schema. */
function holderOf(name: string, row: Row, decoded: DecodedRecord): Row {
  if (name === 'key' && !('key' in row)) return { key: keyRowOf(decoded) ?? null }
  const schema = name === 'schema' && !('schema' in row) && schemaRowOf(decoded)
  return schema ? { schema } : row
}

function pathsIn(root: Expression): Path[] {
  const paths = nodesOf(root, (node) => pathOf(node) !== undefined).map(pathOf)
  return paths.filter((path) => path !== undefined)
}

function pathOf(node: Expression): Path | undefined {
  if (node.kind === 'name') return [node.name]
  const parent = node.kind === 'field' ? pathOf(node.of) : undefined
  return parent && [...parent, (node as { name: string }).name]
}
