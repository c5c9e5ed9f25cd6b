import type { Client } from '../connection/client.js'
import { EARLIEST, listOffsets } from '../offsets.js'
import { groupBy, type LedPartition, nameOf } from '../partitions.js'
import type { Cursor } from '../read/cursor.js'
import { fetchRecords } from '../read/fetch-records.js'
import { planRead } from '../read/plan.js'
import type { GroupOffset } from '../write/options.js'
import { committedOffsets, MARK } from './commits.js'
import type { AssignedRead, ConsumeOptions } from './options.js'

/** How the topics stood when a job began. */
export interface Outset {
  /** Their topics' ids, by `nameOf`. A partition that came later is read from its beginning, whatever `from` says. */
  readonly partitions: ReadonlyMap<string, string | undefined>
  readonly stops: ReadonlyMap<string, bigint> | undefined
}

/** Reads partitions from Rowtail's own commits where there are any, until `client` closes. */
export async function readAssigned(
  client: Client,
  partitions: readonly LedPartition[],
  { from, onEvent: tell = () => {} }: ConsumeOptions,
  outset: Outset,
  replay: boolean,
): Promise<AssignedRead> {
  const { stops } = outset
  const commits = client.config.settings.groupId ? await committedOffsets(client, partitions) : []
  const own = new Map(
    partitions.flatMap((partition, i) =>
      commits[i]?.metadata === MARK ? [[partition, commits[i].offset] as const] : [],
    ),
  )
  const fresh = partitions.filter((partition) => !own.has(partition))
  const cursors: Cursor[] = []
  const foreign = new Set(partitions.filter((_, i) => commits[i]))
  const obeysFrom = (partition: LedPartition): boolean =>
    (from.at === 'group' && foreign.has(partition)) ||
    (outset.partitions.has(nameOf(partition)) &&
      outset.partitions.get(nameOf(partition)) === partition.topicId)
  for (const [wasThere, some] of groupBy(fresh, obeysFrom)) {
    cursors.push(
      ...(await planRead(client, some, { from: wasThere ? from : { at: 'earliest' } }, tell)),
    )
  }
  for (const resumed of groupBy(own.keys(), ({ topic }) => topic).values()) {
    const offsets = new Map(resumed.map((partition) => [partition.partition, own.get(partition)!]))
    cursors.push(
      ...(await planRead(client, resumed, { from: { at: 'offsets', offsets } }, tell, true)),
    )
  }
  const starts = cursors.map(({ topic, partition, start }) => ({ topic, partition, offset: start }))
  const firsts = replay ? await listOffsets(client, cursors, EARLIEST) : []
  cursors.forEach((cursor, i) => {
    cursor.next = cursor.ahead = firsts[i] ?? cursor.start
    cursor.stop = stops ? (stops.get(nameOf(cursor)) ?? 0n) : null
  })
  let whole = false
  const passed = new Map<Cursor, GroupOffset>()
  const reported = new Map<Cursor, bigint>()
  function onPassed(cursor: Cursor): void {
    const { topic, partition, next, start } = cursor
    if (next < start || next === reported.get(cursor)) return
    reported.set(cursor, next)
    passed.set(cursor, { topic, partition, offset: next })
  }
  return {
    starts,
    passed() {
      const offsets = [...passed.values()]
      passed.clear()
      return offsets
    },
    finished: () =>
      cursors.flatMap(({ topic, partition, start, stop }) =>
        whole && stop !== null && stop > start ? [{ topic, partition, offset: stop }] : [],
      ),
    async *[Symbol.asyncIterator]() {
      try {
        yield* fetchRecords(client, cursors, {
          tell,
          follows: !stops,
          reset: client.config.settings.autoOffsetReset,
          onPassed,
        })
        whole = !client.closed
      } catch (error) {
        if (!client.closed) throw error
      }
    },
  }
}
