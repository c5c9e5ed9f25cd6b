/** An offset for each listed partition. */
type Offsets = {
  readonly at: 'offsets'
  readonly offsets: ReadonlyMap<number, bigint>
  /** Offsets that hold in one topic alone. They come before `offsets`. */
  readonly byTopic?: ReadonlyMap<string, ReadonlyMap<number, bigint>>
}

/** The first record stamped at or after a time, in epoch milliseconds, or else the end. */
type Time = { readonly at: 'timestamp'; readonly timestamp: number }

/**
 * Where each partition starts. `last` counts over all of them together. A partition that `offsets`
 * leaves out starts at the group's commit, if there is one, and else at the earliest.
 */
export type Start =
  | { readonly at: 'earliest' | 'latest' | 'group' }
  | { readonly at: 'last'; readonly count: number }
  | Time
  | Offsets

/**
 * The offset before which each partition stops. A partition that `offsets` leaves out stops at the
 * group's commit, if there is one, and is otherwise not read.
 */
export type Stop = { readonly at: 'end' | 'group' } | Time | Offsets

/** The offset that a point gives a partition, if any. */
export function offsetFor(
  { offsets, byTopic }: Offsets,
  { topic, partition }: { readonly topic: string; readonly partition: number },
): bigint | undefined {
  return byTopic?.get(topic)?.get(partition) ?? offsets.get(partition)
}
