import type { KafkaRecord, Row, Value } from '@rowtail/core'
import { getField } from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import type { DecodedRecord } from '@rowtail/table'

/** Where a change stands in its table's history. Offsets order one partition, and nothing orders two. */
export interface Stamp {
  readonly partition: number
  /** Its place in the order of reading. */
  readonly sequence: number
  /** From the surest to the least sure: the database's log position, its time, and Kafka's. */
  readonly clocks: readonly (bigint | string | number | undefined)[]
}

/** One record, with what orders and explains its changes. */
export interface StampedRecord {
  readonly decoded: DecodedRecord
  readonly metadata: Row
  readonly stamp: Stamp
}

/** One row as a change left it. */
export interface RowVersion {
  readonly decoded: DecodedRecord
  readonly stamp: Stamp
  /** With the declared columns. */
  readonly row: Row
  /** With the fields that its messages really had. */
  readonly plain: Row
  /** The row that it was before its key changed, which another partition may have yet to show. */
  readonly former?: (() => RowVersion | undefined) | undefined
}

export function stampOf(
  { partition, timestamp }: KafkaRecord,
  metadata: Row,
  sequence: number,
): Stamp {
  const source = metadata['source.properties']
  const count = (name: string): bigint | undefined => {
    const [digits] = /\d+$/.exec(source instanceof Map ? `${source.get(name) as string}` : '') ?? []
    return digits === undefined ? undefined : BigInt(digits)
  }
  const [file, offset] = [count('file'), count('pos')]
  const position =
    count('lsn') ??
    count('scn') ??
    (file === undefined || offset === undefined ? undefined : (file << 40n) + offset)
  const time = (metadata['source.timestamp'] ?? metadata['event-timestamp'] ?? undefined) as
    string | undefined
  return { partition, sequence, clocks: [position, time, timestamp === -1 ? undefined : timestamp] }
}

/** Whether one change happened before another. `undefined` where nothing tells. */
export function happenedBefore(one: Stamp, other: Stamp): boolean | undefined {
  if (one.partition === other.partition) return one.sequence < other.sequence
  for (const [index, clock] of one.clocks.entries()) {
    const second = other.clocks[index]
    if (clock !== undefined && second !== undefined && clock !== second) return clock < second
  }
  return undefined
}

/** Some of a row's values as one text, which stays the same when a column's type is widened. */
export function identityOf(
  row: Row,
  names: readonly string[],
  columns: DecodedRecord['columns'],
): string {
  return JSON.stringify(
    names.map((name) => {
      const value = (getField(row, name) ?? null) as Value
      if (value === null) return null
      if (typeof value === 'object') return stringify(value)
      const fraction =
        typeof value === 'string' &&
        value.includes('.') &&
        /^(?:DECIMAL|TIME)/.test(columns?.find((column) => column.name === name)?.type.kind ?? '')
      return fraction ? value.replace(/\.?0*(Z?)$/, '$1') : String(value)
    }),
  )
}
