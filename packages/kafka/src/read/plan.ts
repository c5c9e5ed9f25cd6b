import { RowtailError, type Start, type Stop } from '@rowtail/core'
import { offsetFor } from '@rowtail/core/internal'
import { isAnswer } from '../connection/broker-error.js'
import type { Client } from '../connection/client.js'
import { committedOffsets } from '../group/commits.js'
import { EARLIEST, highWatermarks, LATEST, listOffsets } from '../offsets.js'
import { findPartitions, type LedPartition, nameOf } from '../partitions.js'
import { type Cursor, cursorAt } from './cursor.js'
import { findLast } from './find-last.js'
import type { ReadEvent, ReadOptions } from './options.js'
import { outOfRange } from './reposition.js'

type Tell = (event: ReadEvent) => void

/** The partitions of a read, with the bounds of their logs. */
interface Logs {
  readonly partitions: readonly LedPartition[]
  readonly firsts: readonly bigint[]
  readonly ends: readonly bigint[]
}

/** The partitions that a read is about. */
export async function findWanted(
  client: Client,
  options: ReadOptions,
  tell: Tell,
): Promise<LedPartition[]> {
  const { from, until } = options
  const all = await findPartitions(client, options.topics)
  const partitions = choosePartitions(all, options.partitions)
  if (all.length === 0) tell({ type: 'notice', message: 'no topic matches the pattern yet' })
  for (const point of [from, until]) {
    for (const number of point?.at === 'offsets' ? point.offsets.keys() : []) {
      if (all.some(({ partition }) => partition === number)) continue
      tell({
        type: 'notice',
        message: `there is no partition ${number}, so its offset has no effect`,
        partition: number,
      })
    }
  }
  return partitions
}

/** Turns a start and a stop into offsets. `auto.offset.reset` applies to a start that `isCommit`. */
export async function planRead(
  client: Client,
  partitions: readonly LedPartition[],
  { from, until }: Pick<ReadOptions, 'from' | 'until'>,
  tell: Tell,
  isCommit: boolean = from.at === 'group',
): Promise<Cursor[]> {
  const firsts = await listOffsets(client, partitions, EARLIEST)
  const logs = { partitions, firsts, ends: await listOffsets(client, partitions, LATEST) }
  const stops = until && (await findStops(client, logs, until, tell))
  const starts = await findStarts(client, logs, from, stops, tell)
  // A log grows while its start is looked up, and under read_committed it goes on past its end.
  const beyond = starts.some((start, i) => start > logs.ends[i]!)
  const tops = beyond ? await highWatermarks(client, partitions) : logs.ends
  return partitions.map((partition, i) => {
    const [start, end, stop] = [starts[i]!, logs.ends[i]!, stops?.[i] ?? null]
    if (stop !== null && stop > end && start < stop) {
      const message = `${nameOf(partition)} ends at offset ${end}: waiting for it to reach ${stop}`
      tell({ type: 'notice', message, topic: partition.topic, partition: partition.partition })
    }
    const outside = (start < firsts[i]! || start > tops[i]!) && (stop === null || start < stop)
    if (!outside) return cursorAt(partition, start, end, stop)
    const reset = isCommit ? client.config.settings.autoOffsetReset : 'earliest'
    const reason = `${nameOf(partition)} holds offsets ${firsts[i]} up to ${tops[i]}, and not ${start}`
    if (reset === 'none') throw outOfRange(reason)
    const cause = start > end ? 'notice' : 'overtaken'
    const message = `${reason}: starting at the ${reset ?? 'earliest'}`
    tell({ type: cause, message, topic: partition.topic, partition: partition.partition })
    return cursorAt(partition, reset === 'latest' ? end : firsts[i]!, end, stop)
  })
}

function choosePartitions(
  all: LedPartition[],
  wanted: readonly number[] | undefined,
): LedPartition[] {
  const count = all.reduce((most, { partition }) => Math.max(most, partition + 1), 0)
  const absent = wanted?.find((number) => number >= count)
  if (absent === undefined)
    return all.filter(({ partition }) => wanted?.includes(partition) ?? true)
  const hint =
    count === 1 ? 'There is only partition 0.' : `There are partitions 0 to ${count - 1}.`
  throw new RowtailError('UNKNOWN_PARTITION', `there is no partition ${absent}`, { hint })
}

/** The offsets of a point that is a time or a list. */
async function findPoint(
  client: Client,
  { partitions, firsts, ends }: Logs,
  point: Extract<Start, { at: 'timestamp' | 'offsets' }>,
  tell: Tell,
): Promise<bigint[]> {
  if (point.at === 'timestamp') {
    const found = await listOffsets(client, partitions, Math.max(0, point.timestamp))
    return found.map((offset, i) => (offset < 0n ? ends[i]! : offset))
  }
  const { groupId } = client.config.settings
  const marks = partitions.map((partition) => offsetFor(point, partition))
  const needed = groupId && marks.some((mark) => mark === undefined || mark < -2n)
  const commits = await (needed ? committedOffsets(client, partitions) : Promise.resolve([])).catch(
    (error: unknown) => {
      if (!isAnswer(error, 'GROUP_AUTHORIZATION_FAILED') || marks.includes(-3n)) throw error
      const message = `the commits of the group ${groupId} may not be read: the partitions with no offset take their earliest`
      tell({ type: 'notice', message })
      return []
    },
  )
  return marks.map((given = -3n, i) => {
    // As in Flink, -1 is the latest, -2 the earliest and -3 the commit.
    if (given >= 0n) return given
    return given === -1n
      ? ends[i]!
      : given === -2n
        ? firsts[i]!
        : (commits[i]?.offset ?? firsts[i]!)
  })
}

async function findStops(
  client: Client,
  logs: Logs,
  until: Stop,
  tell: Tell,
): Promise<readonly bigint[]> {
  if (until.at === 'timestamp' || until.at === 'offsets')
    return findPoint(client, logs, until, tell)
  if (until.at === 'end') return logs.ends
  const commits = await committedOffsets(client, logs.partitions)
  return logs.partitions.map((partition, i) => {
    if (commits[i]) return commits[i].offset
    throw noCommit(client, nameOf(partition), 'There is no offset to stop at.')
  })
}

async function findStarts(
  client: Client,
  logs: Logs,
  from: Start,
  stops: readonly bigint[] | undefined,
  tell: Tell,
): Promise<readonly bigint[]> {
  const { partitions, firsts, ends } = logs
  if (from.at === 'timestamp' || from.at === 'offsets') return findPoint(client, logs, from, tell)
  if (from.at === 'last') {
    const tops = ends.map((end, i) => (stops && stops[i]! < end ? stops[i]! : end))
    return findLast(
      client,
      partitions.map((p, i) => cursorAt(p, firsts[i]!, ends[i]!, tops[i]!)),
      from.count,
    )
  }
  if (from.at !== 'group') return from.at === 'earliest' ? firsts : ends

  const commits = await committedOffsets(client, partitions)
  const { autoOffsetReset, groupId } = client.config.settings
  const uncommitted = partitions.filter((_, i) => !commits[i]).map(nameOf)
  const which = uncommitted.length === 1 ? uncommitted[0]! : `${uncommitted.length} partitions`
  if (uncommitted.length > 0 && autoOffsetReset === 'none') {
    throw noCommit(client, which, 'Set auto.offset.reset to earliest or latest.')
  }
  if (uncommitted.length > 0 && autoOffsetReset === undefined) {
    const message = `the group ${groupId} has no commit for ${which}: starting at the earliest, where Flink would fail`
    tell({ type: 'notice', message })
  }
  return partitions.map(
    (_, i) => commits[i]?.offset ?? (autoOffsetReset === 'latest' ? ends : firsts)[i]!,
  )
}

function noCommit(client: Client, which: string, hint: string): RowtailError {
  const reason = `the group ${client.config.settings.groupId} has no commit for ${which}`
  return new RowtailError('OFFSET_OUT_OF_RANGE', reason, { hint })
}
