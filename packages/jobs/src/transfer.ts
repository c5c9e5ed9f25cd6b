import { type KafkaRecord, RowtailError } from '@rowtail/core'
import { optionError } from '@rowtail/core/internal'
import type { Assignment, Cluster, GroupOffset, ReadEvent, TopicPartition } from '@rowtail/kafka'
import { describePosition, RecordDecoder } from '@rowtail/reader/internal'
import type { DecodedRecord, Table } from '@rowtail/table'
import type { JobOptions } from './job-options.js'
import { pollable } from './pollable.js'
import { type Destination, type PendingRecord, SinkWriter } from './sink-writer.js'

/** What a job does to the records of one source. */
export interface Transfer {
  readonly source: Table
  readonly destinations: readonly Destination[]
  /** What to write for a record, by destination. */
  convert(decoded: DecodedRecord): readonly (readonly PendingRecord[])[]
}

/** The partitions that are committed together: all of them, or under exactly-once a single one. */
interface CommitGroup {
  readonly writers: readonly SinkWriter[]
  readonly reached: Map<string, GroupOffset>
}

/** How soon a buffer that has grown old, or a marker that has been passed, is committed. */
const TICK = 100

const nameOf = ({ topic, partition }: TopicPartition): string => `${topic}-${partition}`

/** Where a reader reports a broken record and goes on, a job stops, so that nothing is lost. */
export function unlessBroken(decoded: DecodedRecord): DecodedRecord {
  if (decoded.failure) throw decoded.failure.error
  return decoded
}

/** Names the record that a failure belongs to. */
export function atRecord(error: unknown, record: KafkaRecord): unknown {
  return error instanceof RowtailError
    ? new RowtailError(error.code, `${describePosition(record)}: ${error.message}`, {
        cause: error,
      })
    : error
}

/** Moves records from a source's group to the destinations, until the stop or the signal. */
export function runTransfer(
  cluster: Cluster,
  transfer: Transfer,
  { signal, takeOverGroup, onMessage }: JobOptions,
): Promise<void> {
  const { source, destinations } = transfer
  const groupId = source.properties['group.id']
  const transactional = destinations.some(({ guarantee }) => guarantee === 'exactly-once')
  if (
    transactional &&
    (!groupId || destinations.length > 1 || destinations[0]!.cluster.id !== cluster.id)
  ) {
    throw optionError(
      'sink.delivery-guarantee',
      "exactly-once commits the source's offsets in the sink's transaction",
      "Give the source a 'properties.group.id', keep both on one cluster, and give all its sinks the same settings.",
    )
  }
  if (!groupId)
    onMessage?.(
      'the source has no group.id, so nothing is committed and another run repeats the work',
    )
  const onEvent = ({ type, message }: ReadEvent): void => {
    if (type === 'corrupt') throw new RowtailError('CORRUPT_BATCH', message)
    onMessage?.(message)
  }
  return cluster.consume({ ...source.source, signal, takeOverGroup, onEvent }, (assignment) =>
    work(assignment, transfer, transactional ? groupId : undefined),
  )
}

/** One share of the partitions. With `groupId`, offsets are committed inside transactions. */
async function work(
  assignment: Assignment,
  transfer: Transfer,
  groupId: string | undefined,
): Promise<void> {
  const openGroup = async (name: string): Promise<CommitGroup> => ({
    writers: await Promise.all(
      transfer.destinations.map((destination) => SinkWriter.open(destination, name)),
    ),
    reached: new Map(),
  })
  // A partition's own transactional id fences its last owner, so it is taken before the offset is read.
  const shared = groupId === undefined ? await openGroup('') : undefined
  const groups = new Map(
    await Promise.all(
      assignment.partitions
        .map(nameOf)
        .map(async (name) => [name, shared ?? (await openGroup(`${groupId}-${name}`))] as const),
    ),
  )
  const distinct = [...new Set(groups.values())]
  const latest = new Map<string, bigint>()
  function reach(position: GroupOffset): void {
    const name = nameOf(position)
    if (latest.get(name) !== position.offset) groups.get(name)!.reached.set(name, position)
    latest.set(name, position.offset)
  }

  async function checkpoint({ writers, reached }: CommitGroup, force: boolean): Promise<void> {
    if (reached.size === 0) return
    if (!force && writers.some(({ holding }) => holding) && !writers.some(({ due }) => due))
      return void (await Promise.all(writers.map((writer) => writer.send())))
    const offsets = [...reached.values()]
    reached.clear()
    await Promise.all(
      writers.map((writer) =>
        writer.flush(groupId === undefined ? undefined : { groupId, offsets }),
      ),
    )
    if (groupId === undefined) await assignment.commit(offsets)
  }
  // Every group comes to rest before a failure aborts them. One that was aborted between its records
  // and its offsets would go on to commit the offsets alone.
  async function checkpointAll(force: boolean): Promise<void> {
    for (const result of await Promise.allSettled(
      distinct.map((group) => checkpoint(group, force)),
    ))
      if (result.status === 'rejected') throw result.reason
  }

  // An upsert source needs the earlier rows to tell what an update replaces.
  const replay = transfer.source.connector.startsWith('upsert')
  const read = await assignment.read({ replay })
  // A log that is cut back or made anew gives lower offsets again, so each start counts only until it is reached.
  const unreached = new Map(replay ? read.starts.map((start) => [nameOf(start), start.offset]) : [])

  const decoder = new RecordDecoder(transfer.source)
  const batches = read[Symbol.asyncIterator]()
  try {
    // Without this, a start at the latest offset would move on if the process died before its first record.
    read.starts.forEach(reach)
    await checkpointAll(true)
    for (let next = pollable(batches.next()); ;) {
      const result = await next(TICK)
      for (const position of read.passed()) {
        unreached.delete(nameOf(position))
        reach(position)
      }
      if (result?.done) break
      if (result) {
        await decoder.prepare(result.value)
        for (const record of result.value) {
          let records: ReturnType<Transfer['convert']>
          try {
            records = transfer.convert(unlessBroken(decoder.decode(record)))
          } catch (error) {
            await checkpointAll(true)
            throw atRecord(error, record)
          }
          const name = nameOf(record)
          if (record.offset < (unreached.get(name) ?? 0n)) continue
          const { writers } = groups.get(name)!
          records.forEach((own, index) => own.forEach((pending) => writers[index]!.add(pending)))
          reach({ topic: record.topic, partition: record.partition, offset: record.offset + 1n })
        }
        next = pollable(batches.next())
      }
      await checkpointAll(false)
    }
    read.finished().forEach(reach)
    await checkpointAll(true)
  } catch (error) {
    await Promise.all(distinct.flatMap(({ writers }) => writers.map((writer) => writer.abort())))
    throw error
  }
}
