import type { Start, Stop } from '@rowtail/core'
import { formatEpochMillis } from '@rowtail/core/internal'
import type { PartitionPosition } from '@rowtail/kafka'
import type { Range } from './source/source.js'

/** A start or a stop in words. */
export function describePoint(point: Start | Stop): string {
  switch (point.at) {
    case 'timestamp':
      return formatEpochMillis(point.timestamp)
    case 'offsets':
      return `the offsets ${[point.offsets, ...(point.byTopic?.values() ?? [])].flatMap((offsets) => [...offsets].map((pair) => pair.join(':'))).join(',')}`
    case 'last':
      return `the last ${point.count}`
    case 'group':
      return "the group's commits"
    default:
      return `the ${point.at}`
  }
}

/** What a range leaves out, in words. It is empty for the whole of a source. */
export function describeLimits({ from, until, partitions }: Range): string {
  return [
    partitions && `only partition${partitions.length === 1 ? '' : 's'} ${partitions.join(',')}`,
    from.at !== 'earliest' && `${from.at === 'last' ? 'only' : 'from'} ${describePoint(from)}`,
    until && until.at !== 'end' && `until ${describePoint(until)}`,
  ]
    .filter(Boolean)
    .join(', ')
}

/** Which partitions and range a read has covered, in words. */
export function describeCoverage(range: Range, positions: readonly PartitionPosition[]): string {
  const all =
    positions.length > 0 &&
    !range.partitions &&
    (positions.length === 1 ? 'its one partition' : `all ${positions.length} partitions`)
  return [all, describeLimits(range) || 'from start to end'].filter(Boolean).join(', ')
}
