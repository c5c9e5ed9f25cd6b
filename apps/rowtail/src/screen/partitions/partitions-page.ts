import { safeText } from '@rowtail/core/internal'
import { lagOf } from '@rowtail/reader/internal'
import { alignColumns } from '../../text/align-columns.js'
import { count } from '../../text/count.js'
import { span, type Text } from '../../text/text.js'
import type { BackgroundReader } from '../state/background-reader.js'

/** The position and the lag of each partition. */
export function partitionsPage(reader: BackgroundReader): Text[] {
  const positions = reader.read.stream.positions()
  if (positions.length === 0) return [[span('  This read has no positions to follow.', 'dim')]]
  const holder = reader.read.watermark()?.heldBy
  const rows = positions.map((position) => {
    const { topic, partition, start, next, end } = position
    const holds = holder?.topic === topic && holder.partition === partition
    return [
      safeText(topic),
      `${partition}`,
      ...[start, next, end, lagOf([position])].map(count),
      holds ? 'holds the watermark' : '',
    ]
  })
  const lines = alignColumns([
    ['topic', 'partition', 'started at', 'position', 'end', 'lag', ''],
    ...rows,
  ])
  return [
    [span('This read', 'bold')],
    ...lines.map((line, index) => [span(`  ${line}`, index === 0 ? 'dim' : undefined)]),
  ]
}
