import type { KafkaRecord } from '@rowtail/core'
import type { SourceEvent } from '@rowtail/files'
import type { PartitionPosition } from '@rowtail/kafka'

/** One read of a source, in batches. */
export interface RecordStream extends AsyncIterable<readonly KafkaRecord[]> {
  positions(): readonly PartitionPosition[]
  /** From 0 to 1, for a source whose positions do not tell. */
  share?(): number
}

/** What every read takes. */
export interface ReadControls {
  readonly signal?: AbortSignal | undefined
  readonly onEvent: (event: SourceEvent) => void
}

/** How many records are left before the stops, or else before the ends of the logs. */
export function lagOf(positions: readonly PartitionPosition[]): bigint {
  return positions.reduce(
    (sum, { next, end, stop }) => ((stop ?? end) > next ? sum + (stop ?? end) - next : sum),
    0n,
  )
}

/** How much of what there is to read has been read, from 0 to 1. */
export function shareRead(stream: RecordStream): number {
  if (stream.share) return stream.share()
  const positions = stream.positions()
  const done = positions.reduce((sum, { start, next }) => sum + Number(next - start), 0)
  const left = Number(lagOf(positions))
  return left === 0 ? 1 : done / (done + left)
}
