import { type ChangeInput, type OutgoingRecord, RowtailError } from '@rowtail/core'
import { optionError, parseOption, withPlainNumbers } from '@rowtail/core/internal'
import { importDefault } from '@rowtail/files/internal'
import { clientDeclarations } from '@rowtail/kafka/internal'
import { isUpdate } from '@rowtail/reader/internal'
import {
  builtInPartitioner,
  inlongRouter,
  type Partitioner,
  rawHashPartition,
} from '@rowtail/routing'
import type { Table } from '@rowtail/table'
import { type JobCounters, newCounters } from './counters.js'
import type { PendingRecord } from './sink-writer.js'

/** Makes a table's records, up to the choice of their partitions. */
export interface RecordEncoder {
  readonly counters: JobCounters
  /** `origin` is the partition that the changes were read from, which picks the subtask. */
  fromChanges(changes: readonly ChangeInput[], origin?: number): PendingRecord[]
  fromRecord(
    record: OutgoingRecord & { readonly partition?: number | undefined },
    row?: object,
    origin?: number,
  ): PendingRecord
}

export async function createRecordEncoder(
  table: Table,
  directory = '.',
  onDirty?: (error: RowtailError) => void,
): Promise<RecordEncoder> {
  const { multiple, parallelism, metricLabels, dirtyIgnore, partitioner: name } = table.sink
  const partitioner = await loadPartitioner(name, directory)
  const counters = newCounters(table.name ?? table.options.topic ?? 'sink', metricLabels)
  const upsert = table.connector.startsWith('upsert')
  const fallback =
    table.source.topics instanceof RegExp ? table.options.topic : table.source.topics[0]
  const route = multiple && inlongRouter({ ...multiple, topic: fallback?.split(';')[0] ?? '' })

  const { largestRecord } = clientDeclarations
  const mostBytes = parseOption(
    largestRecord,
    largestRecord.key,
    table.properties[largestRecord.key] ?? largestRecord.default,
  )!

  const fromRecord: RecordEncoder['fromRecord'] = (
    { topic, key = null, value, headers, timestamp, partition },
    row,
    origin = 0,
  ) => {
    // The broker would refuse the whole batch, and could not say which row is to blame.
    const size = (key?.length ?? 0) + (value?.length ?? 0)
    if (size > mostBytes) {
      throw new RowtailError(
        'LIMIT_EXCEEDED',
        `its record of ${size} bytes is over the limit of ${mostBytes}`,
        {
          option: largestRecord.key,
          hint: `If the topic takes such records, raise the property ${largestRecord.key}.`,
        },
      )
    }
    const choose = (partitions: number): number =>
      partition ??
      partitioner({
        topic,
        key,
        value,
        partitions,
        row,
        subtask: origin % parallelism,
        parallelism,
      })
    return { topic, key, value, headers, timestamp, counters, choose }
  }

  function pending(change: ChangeInput, origin: number | undefined): PendingRecord[] {
    const record = table.encode(change)
    if (!route) return [fromRecord(record, change.row, origin)]
    return route(record.value).map(({ topic, value, partitionKey }) => {
      const routed = fromRecord({ topic, value }, change.row, origin)
      if (name !== 'raw-hash' || partitionKey === undefined) return routed
      const pinned =
        multiple.partitionMap && Object.hasOwn(multiple.partitionMap, partitionKey)
          ? Number(multiple.partitionMap[partitionKey])
          : undefined
      return {
        ...routed,
        choose: (partitions) => pinned ?? rawHashPartition(partitionKey, partitions),
      }
    })
  }

  return {
    counters,
    fromRecord,
    fromChanges(changes, origin) {
      const records: PendingRecord[] = []
      changes.forEach((change, index) => {
        try {
          const own = pending(change, origin)
          // An update that keeps its key needs no tombstone first, which would make the row vanish for a moment.
          if (upsert && isUpdate(changes[index - 1], change) && isSameKey(records.at(-1), own[0]!))
            records.pop()
          records.push(...own)
        } catch (error) {
          if (!dirtyIgnore || !(error instanceof RowtailError)) throw error
          counters.dirtyRecordsOut++
          onDirty?.(error)
        }
      })
      return records
    },
  }
}

function isSameKey(earlier: PendingRecord | undefined, later: PendingRecord): boolean {
  return (
    earlier?.topic === later.topic &&
    Boolean(earlier.key && later.key && Buffer.compare(earlier.key, later.key) === 0)
  )
}

async function loadPartitioner(name: string, directory: string): Promise<Partitioner> {
  if (name === 'default' || name === 'fixed' || name === 'round-robin')
    return builtInPartitioner(name)
  if (name === 'raw-hash') return builtInPartitioner('default')
  const hint =
    'Name a .js or .mjs file whose default export takes { topic, key, value, row, partitions } and gives a partition.'
  if (!/\.[cm]?[jt]s$/.test(name))
    throw optionError(
      'sink.partitioner',
      `'${name}' looks like a Java class, which cannot run here`,
      hint,
    )
  const exported = await importDefault(name, directory, 'sink.partitioner')
  if (typeof exported !== 'function')
    throw optionError('sink.partitioner', `'${name}' exports no default function`, hint)
  const partitioner = exported as Partitioner
  return (input) => partitioner({ ...input, row: withPlainNumbers(input.row) })
}
