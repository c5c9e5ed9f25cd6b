import { RowtailError } from '@rowtail/core'
import { type Formula, parseFormula } from '@rowtail/sql'
import type { ChangeFilter, DecodedRecord, Table } from '@rowtail/table'
import { keyRowOf } from '@rowtail/table/internal'
import { ConditionWatch } from './condition-watch.js'
import type { Criteria, ReadResult } from './read-request.js'
import { textFilter } from './text-filter.js'

/** Judges decoded records by a read's criteria. This is the plain way, which every shortcut must agree with. */
export class RecordFilter {
  /** Whether it leaves any record out. */
  readonly isActive: boolean
  readonly condition: { readonly formula: Formula; readonly watch: ConditionWatch } | undefined
  private readonly criteria: Criteria
  private readonly textTests: readonly ((decoded: DecodedRecord) => boolean)[]
  private readonly compiled = new Map<Table, ChangeFilter>()

  constructor(criteria: Criteria) {
    const { where, texts = [], key, failuresOnly } = criteria
    const formula = where === undefined ? undefined : parseFormula(where)
    this.criteria = criteria
    this.condition = formula && { formula, watch: new ConditionWatch([formula], 'the condition') }
    this.textTests = texts.map(textFilter)
    this.isActive = Boolean(formula ?? key ?? failuresOnly) || texts.length > 0
  }

  /** The condition, for one table's changes. It throws if it does not suit the declared columns. */
  conditionFor(table: Table): ChangeFilter | undefined {
    if (!this.condition) return undefined
    const { formula, watch } = this.condition
    if (!this.compiled.has(table)) this.compiled.set(table, table.where(formula, watch.onUnsuited))
    return this.compiled.get(table)
  }

  /** A record that is not matched keeps its failure and its notices, and loses its changes and its event. */
  apply(decoded: DecodedRecord, table: Table): ReadResult {
    if (!this.isActive) return { decoded, matched: true }
    const { failuresOnly } = this.criteria
    if (!this.hasKey(decoded) || !this.textTests.every((holds) => holds(decoded)))
      return unmatched(decoded)
    // A condition says nothing of a record that has no rows because it is broken.
    if (decoded.failure) return { decoded, matched: failuresOnly === true || !this.condition }
    const judged = this.applyCondition(decoded, table)
    if (judged.failure) return { decoded: judged, matched: true }
    const isKept = judged.changes.length > 0 || judged.event !== undefined || !this.condition
    return isKept && !failuresOnly ? { decoded: judged, matched: true } : unmatched(judged)
  }

  private hasKey({ record }: DecodedRecord): boolean {
    const { key } = this.criteria
    return !key || (record.key !== null && Buffer.compare(key, record.key) === 0)
  }

  /**
   * Keeps the changes that pass. A record with no row keeps its event if its key or its metadata passes.
   * A condition that cannot be computed makes the record a failure.
   */
  private applyCondition(decoded: DecodedRecord, table: Table): DecodedRecord {
    const passes = this.conditionFor(table)
    if (!passes) return decoded
    const { watch } = this.condition!
    watch.observe(decoded, table)
    try {
      if (decoded.event && decoded.changes.length === 0) {
        const row = keyRowOf(decoded) ?? {}
        const isKept = watch.asksOfRecord(row) && passes(decoded, { kind: '-D', row })
        return isKept ? decoded : { ...decoded, event: undefined }
      }
      const changes = decoded.changes.filter((change) => passes(decoded, change))
      return changes.length === decoded.changes.length ? decoded : { ...decoded, changes }
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
      const placed = new RowtailError(error.code, `in the condition, ${error.reason}`)
      return { ...decoded, changes: [], failure: { error: placed, part: 'value' } }
    }
  }
}

function unmatched(decoded: DecodedRecord): ReadResult {
  return { decoded: { ...decoded, changes: [], event: undefined }, matched: false }
}
