import { type KafkaRecord, RowtailError } from '@rowtail/core'
import type { ChangeFilter, DecodedRecord, Table } from '@rowtail/table'
import { skimmerOf } from '@rowtail/table/internal'
import type { ConditionWatch } from '../condition-watch.js'
import type { Selection } from '../selection.js'
import type { SearchSieve } from './search-sieve.js'

/** The ways to one table's answers that build less than whole rows. */
export interface Shortcuts {
  /** Whether the search surely leaves a record out, and has nothing to tell of it. */
  rulesOut(record: KafkaRecord): boolean
  /** The record with the fields that the question names, and its row's text where that is printed. */
  skim(record: KafkaRecord): DecodedRecord | undefined
}

export interface CompiledQuestion {
  readonly condition: ConditionWatch | undefined
  readonly filter: ChangeFilter | undefined
  readonly selection: Selection | undefined
  readonly sieve: SearchSieve | undefined
  /** Whether a text is looked for in whole rows. */
  readonly greps: boolean
}

/** A value that starts as a JSON object or as Confluent's framing has nothing around it. */
const isUnwrapped = ({ value }: KafkaRecord): boolean =>
  value !== null && (value[0] === 123 || value[0] === 0)

export function shortcutsOf(
  table: Table,
  { condition, filter, selection, sieve, greps }: CompiledQuestion,
): Shortcuts {
  const asked = condition?.roots ?? []
  const forCondition = skimmerOf(table, { names: asked, prints: false })
  const needsRows = greps || (selection && !selection.names)
  const forAnswer = needsRows
    ? undefined
    : skimmerOf(table, { names: [...asked, ...(selection?.watch.roots ?? [])], prints: !selection })
  const sifts = !sieve?.looksInKeys || /^(?:json|string|raw|)$/.test(table.keyFormat ?? '')
  return {
    skim: (record) => (forAnswer && isUnwrapped(record) ? forAnswer(record) : undefined),
    rulesOut(record) {
      if (!forCondition) return false
      if (sifts && sieve?.rulesOut(record)) return true
      if (!filter || !isUnwrapped(record)) return false
      const decoded = forCondition(record)
      if (decoded.changes.length !== 1 || decoded.notices.length > 0) return false
      condition!.observe(decoded, table)
      try {
        return !filter(decoded, decoded.changes[0]!)
      } catch (error) {
        if (error instanceof RowtailError) return false
        throw error
      }
    },
  }
}
