import { type Change, type Row, RowtailError, type Value } from '@rowtail/core'
import { wrongCall } from '@rowtail/core/internal'
import type { Formula, SelectItem } from '@rowtail/sql'
import { parseSelectItems } from '@rowtail/sql/internal'
import type { DecodedRecord, Table } from '@rowtail/table'
import { compileValue } from '@rowtail/table/internal'
import { ConditionWatch } from './condition-watch.js'

type Entries = (decoded: DecodedRecord, change: Change) => (readonly [string, Value])[]

function nameOf({ expression, text }: Formula, alias: string | undefined): string {
  return (
    alias ?? (expression.kind === 'name' || expression.kind === 'field' ? expression.name : text)
  )
}

/** A list such as `id, customer.city AS city`, which makes a new row of each change. */
export class Selection {
  /** The fields of the new rows, unless the list has a `*`. */
  readonly names: readonly string[] | undefined
  readonly watch: ConditionWatch
  private readonly items: readonly SelectItem[]
  private readonly compiled = new Map<Table, Entries[]>()

  constructor(list: string) {
    this.items = parseSelectItems(list)
    const names = this.items.flatMap(({ formula, alias }) =>
      formula ? nameOf(formula, alias) : [],
    )
    const twice = names.find((name, index) => names.indexOf(name) < index)
    if (twice !== undefined)
      throw wrongCall(
        `two items of the list are named '${twice}'`,
        'Give one another name with AS.',
      )
    this.names = names.length === this.items.length ? names : undefined
    this.watch = new ConditionWatch(
      this.items.flatMap(({ formula }) => formula ?? []),
      'an expression',
    )
  }

  /** Throws if the list does not suit a table's declared columns. */
  compile(table: Table): readonly Entries[] {
    const options = { timeZone: table.timeZone, onUnsuited: this.watch.onUnsuited }
    const entriesOf = ({ formula, alias }: SelectItem): Entries => {
      if (!formula) return (_, { row }) => Object.entries(row)
      const [name, value] = [nameOf(formula, alias), compileValue(formula, table.columns, options)]
      return (decoded, change) => [[name, value(decoded, change)]]
    }
    if (!this.compiled.has(table)) this.compiled.set(table, this.items.map(entriesOf))
    return this.compiled.get(table)!
  }

  /** An item that cannot be computed makes the record a failure. */
  apply(decoded: DecodedRecord, table: Table): DecodedRecord {
    if (decoded.changes.length === 0) return decoded
    const items = this.compile(table)
    this.watch.observe(decoded, table)
    const rowOf = (change: Change): Row =>
      Object.fromEntries(items.flatMap((item) => item(decoded, change)))
    try {
      const changes = decoded.changes.map((change) => ({ kind: change.kind, row: rowOf(change) }))
      return { ...decoded, changes, columns: undefined }
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
      const placed = new RowtailError(error.code, `in the selected list, ${error.reason}`)
      return { ...decoded, changes: [], failure: { error: placed, part: 'value' } }
    }
  }
}
