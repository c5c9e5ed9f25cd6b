// The connectors for Cassandra and Scylla use Debezium's envelope, with other meanings.
//
// Each value is wrapped in a cell, `{"value": ...}`, so that NULL in place of a cell can mean "not touched".
// Cassandra's connector writes an insert as `i`, puts a delete's key in `after`, and uses `r` for the deletion
// of a range of rows. The cells are shown as they are written.
import { isRow, type MessageEvent, type Row, type Value } from '@rowtail/core'
import type { Operation } from '@rowtail/core/internal'

/** The values of `source.connector`. DataStax Enterprise has Cassandra's connector under a name of its own. */
const CASSANDRA = ['cassandra', 'dse']
export const WIDE_COLUMN_CONNECTORS: readonly unknown[] = [...CASSANDRA, 'scylla']

interface Images {
  readonly op?: Value | undefined
  readonly after?: Row | null | undefined
}

/** What such a message holds: a change, or an event in place of one. */
export type CassandraChange =
  | { readonly operation: Operation; readonly before: Row | null; readonly after: Row | null }
  | { readonly event: MessageEvent }

/** A column that is declared as text has a cell's JSON. */
function isCell(value: Value | undefined): boolean {
  if (typeof value === 'string') return value.startsWith('{"value":')
  return isRow(value) && 'value' in value && !('scale' in value)
}

/** A quick test that spares every other connector's messages the reading of their `source`. */
export function mayBeCassandra({ op, after }: Images): boolean {
  if (!after) return false
  if (op === 'i' || op === 'd') return true
  if (op !== 'r') return false
  for (const name in after) if (isCell(after[name])) return true
  return false
}

/** For a message that passed that test. It is `undefined` where the message is another connector's after all. */
export function cassandraChange(
  source: Value | undefined,
  { op, after = null }: Images,
): CassandraChange | undefined {
  if (!isRow(source) || !CASSANDRA.includes(source.connector as string)) return undefined
  if (op === 'i') return { operation: 'insert', before: null, after }
  if (op === 'd') return { operation: 'delete', before: after, after: null }
  const detail = 'a range of rows was deleted, and the message does not list them'
  return { event: { type: 'message', detail } }
}
