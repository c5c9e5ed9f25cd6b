import type { KafkaRecord, Row } from '@rowtail/core'
import { formatMillis } from '@rowtail/core/internal'
import type { Watermark } from '../decoded-record.js'
import type { WatermarkPlan } from '../define/plan.js'

/** A partition that is being read, and how far. */
export interface PartitionProgress {
  readonly topic: string
  readonly partition: number
  readonly next: bigint
  readonly end: bigint
  readonly stop: bigint | null
}

interface PartitionWatermark {
  readonly topic: string
  readonly partition: number
  mark: number
  heard: number
  /** Idle or finished, and so left out of the minimum. */
  out: boolean
}

/** A watermark for each partition, and their minimum, which never goes back. */
export class Watermarks {
  current: Watermark = { time: null, heldBy: undefined }
  private mark = -Infinity
  private holder: PartitionWatermark | undefined
  private readonly partitions = new Map<string, PartitionWatermark>()
  private readonly plan: WatermarkPlan

  constructor(plan: WatermarkPlan) {
    this.plan = plan
  }

  /** Takes in a row, and says whether it is late: at or before the watermark. */
  observe(record: KafkaRecord, row: Row, now: number): boolean {
    const own = this.ofPartition(record, now)
    const late = (this.plan.eventTime(row) ?? Infinity) <= this.mark
    const wasOut = own.out
    own.heard = now
    own.out = false
    own.mark = Math.max(own.mark, this.plan.watermark(row) ?? -Infinity)
    if (wasOut || !this.holder || own === this.holder) this.settle()
    return late
  }

  /** Learns of the partitions. One with records still to read is never idle, however slow the reader. */
  track(partitions: readonly PartitionProgress[], now: number): void {
    const { idleTimeout } = this.plan
    for (const progress of partitions) {
      const own = this.ofPartition(progress, now)
      if (progress.next < progress.end) own.heard = now
      own.out =
        (progress.stop !== null && progress.next >= progress.stop) ||
        (idleTimeout > 0 && now - own.heard >= idleTimeout)
    }
    this.settle()
  }

  private ofPartition(
    { topic, partition }: { topic: string; partition: number },
    now: number,
  ): PartitionWatermark {
    const name = `${partition} ${topic}`
    if (!this.partitions.has(name))
      this.partitions.set(name, { topic, partition, mark: -Infinity, heard: now, out: false })
    return this.partitions.get(name)!
  }

  private settle(): void {
    let holder: PartitionWatermark | undefined
    let highest = -Infinity
    for (const own of this.partitions.values()) {
      highest = Math.max(highest, own.mark)
      if (!own.out && (!holder || own.mark < holder.mark)) holder = own
    }
    // When all are idle, Flink moves on to the highest of them.
    const mark = Math.max(this.mark, holder?.mark ?? highest)
    if (mark === this.mark && holder === this.holder) return
    this.mark = mark
    this.holder = holder
    this.current = {
      time: mark === -Infinity ? null : formatMillis(mark) + (this.plan.instant ? 'Z' : ''),
      heldBy: holder && { topic: holder.topic, partition: holder.partition },
    }
  }
}
