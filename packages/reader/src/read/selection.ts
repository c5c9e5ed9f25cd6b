import { type Change, type Row, RowtailError } from '@rowtail/core'
import { numberModeOption, setField, wrongCall } from '@rowtail/core/internal'
import type { Formula, SelectItem } from '@rowtail/sql'
import { parseSelectItems } from '@rowtail/sql/internal'
import type { DecodedRecord, Table } from '@rowtail/table'
import { compileValue } from '@rowtail/table/internal'
import { ConditionWatch } from './condition-watch.js'

/** Puts one item's fields into a row. */
type Item = (decoded: DecodedRecord, change: Change, into: Row) => void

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
  private readonly compiled = new Map<Table, Item[]>()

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
  compile(table: Table): readonly Item[] {
    const options = {
      ...numberModeOption('long'),
      timeZone: table.timeZone,
      onUnsuited: this.watch.onUnsuited,
    }
    const itemOf = ({ formula, alias }: SelectItem): Item => {
      if (!formula)
        return (_, { row }, into) =>
          Object.keys(row).forEach((name) => setField(into, name, row[name]!))
      const [name, value] = [nameOf(formula, alias), compileValue(formula, table.columns, options)]
      return (decoded, change, into) => setField(into, name, value(decoded, change))
    }
    if (!this.compiled.has(table)) this.compiled.set(table, this.items.map(itemOf))
    return this.compiled.get(table)!
  }

  /** An item that cannot be computed makes the record a failure. */
  apply(decoded: DecodedRecord, table: Table): DecodedRecord {
    if (decoded.changes.length === 0) return decoded
    const items = this.compiled.get(table) ?? this.compile(table)
    this.watch.observe(decoded, table)
    const rowOf = (change: Change): Row => {
      const row: Row = {}
      for (const item of items) item(decoded, change, row)
      return row
    }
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
