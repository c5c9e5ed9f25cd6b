import type { Start } from '@rowtail/core'
import type { Range, Source } from '@rowtail/reader/internal'

interface Place {
  readonly topic: string
  readonly partition: number
}

/** An offset for each partition of each topic. */
export class Offsets {
  private readonly topics = new Map<string, Map<number, bigint>>()

  get point(): Start & { at: 'offsets' } {
    return { at: 'offsets', offsets: new Map(), byTopic: structuredClone(this.topics) }
  }

  set({ topic, partition }: Place, offset: bigint): void {
    ;(this.topics.get(topic) ?? this.topics.set(topic, new Map()).get(topic)!).set(
      partition,
      offset,
    )
  }

  /** Sets it only for a partition that has none. */
  offer(place: Place, offset: bigint): void {
    if (!this.topics.get(place.topic)?.has(place.partition)) this.set(place, offset)
  }
}

/** The start that takes in `count` more records before a point, unless there are none. */
export async function findOlder(
  source: Source,
  { partitions }: Range,
  until: Offsets['point'],
  count: number,
  signal: AbortSignal,
): Promise<Start | undefined> {
  const starts = new Offsets()
  let found = false
  for await (const batch of source.read(
    { from: { at: 'last', count }, until, partitions },
    { signal, onEvent() {} },
  )) {
    found = true
    for (const record of batch) starts.offer(record, record.offset)
  }
  for (const [topic, offsets] of until.byTopic!)
    for (const [partition, offset] of offsets) starts.offer({ topic, partition }, offset)
  return found ? starts.point : undefined
}
