import { dirname } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { type ChangeInput, readUtf8, RowtailError } from '@rowtail/core'
import { wrongCall } from '@rowtail/core/internal'
import type { FileRecord } from '@rowtail/files'
import { openSink, type Sink, type SinkOptions } from '@rowtail/jobs'
import { checkProperties } from '@rowtail/kafka'
import {
  type ClusterOptions,
  columnHints,
  describePosition,
  expandShorthands,
  type FileSource,
  fileSource,
  type FileSourceOptions,
  loadPlugins,
  shareRead,
  tableFactory,
  type TableOptions,
} from '@rowtail/reader/internal'
import type { Table } from '@rowtail/table'
import { keyEncoder } from '@rowtail/table/internal'
import { FAILED } from '../cli/exit-status.js'
import { report, reportNotice } from '../cli/report.js'
import { describeCounters } from '../print/describe-counters.js'
import { Diagnostics } from '../print/diagnostics.js'
import { ProgressLine } from '../print/progress-line.js'
import { dryRun } from '../produce/dry-run.js'
import { PartitionFit } from '../produce/fit-partitions.js'
import { rowReader } from '../produce/row-reader.js'
import { type StampFlags, stampOf } from '../produce/stamp.js'
import { count, counted } from '../text/count.js'

export interface ProduceFlags extends ClusterOptions, TableOptions, FileSourceOptions, StampFlags {
  readonly dryRun?: boolean
  readonly tombstone?: boolean
}

const BATCHES_PER_SEND = 4
const WHOLE = { from: { at: 'earliest' }, until: { at: 'end' } } as const
const NOT_AN_INSERT = /^\s*\{\s*"kind"\s*:\s*"(?:-U|\+U|-D)"\s*,\s*"row"/

/** Writes a file's rows, or a capture's records. A bad row is reported and left out. */
export async function produce([topic]: readonly string[], given: ProduceFlags): Promise<number> {
  const flags = expandShorthands(given)
  const declared =
    flags.table ?? flags.format ?? flags.option?.format ?? flags.option?.['value.format']
  const table = tableFactory(
    { ...flags, topic },
    {
      unknownFunctions: 'error',
      forWriting: true,
      formats: await loadPlugins(flags.plugin),
    },
    reportNotice,
  )(declared ? {} : { format: 'json' })
  if (!flags.dryRun && !table.properties['bootstrap.servers'])
    throw wrongCall('no broker was named', 'Add -b host:9092, or -c NAME.')
  const stamp = stampOf(flags, table)
  const needTopic = (): void => {
    if (!table.options.topic && !table.options['topic-pattern'])
      throw wrongCall('no topic was named', 'Try: rowtail produce orders -b host:9092')
  }
  if (flags.tombstone) {
    if (flags.key === undefined) throw wrongCall('a tombstone needs --key')
    needTopic()
    return withSink(table, flags, stamp, async (sink) => {
      sink.addRecord({ topic: table.options.topic!.split(';')[0]!, value: null })
      await sink.flush()
      return false
    })
  }
  if (flags.file === undefined && process.stdin.isTTY)
    report('reading rows from the keyboard, one a line; Ctrl-D ends')
  const { writableColumns: columns } = table
  const file = await fileSource(flags.file ?? '-', {
    encoding: flags.encoding,
    header: flags.header,
    ...columnHints(columns),
    rows:
      table.format === 'raw'
        ? false
        : columns !== undefined || flags.header !== undefined || undefined,
    strictEncoding: true,
  })
  // With nothing to say that they are rows, lines are text.
  const isTable =
    file.names !== undefined || flags.header !== undefined || /\.[ct]sv$/i.test(flags.file ?? '')
  const text =
    !declared &&
    !columns &&
    (file.kind === 'csv' ? !isTable : file.kind === 'lines' || file.kind === 'message')
  const verbatim = file.kind === 'capture' || file.kind === 'kcat'
  if (!verbatim) needTopic()
  for (const line of [
    ...table.warnings,
    ...(table.keyFormat &&
    table.keyFields.length === 0 &&
    !keyEncoder(table.keyFormat, table.options)
      ? ["the key's format has no effect without 'key.fields'"]
      : []),
    ...(verbatim && (declared ?? columns)
      ? [
          'the records of a dump are written as they are, so the format and the columns have no effect',
        ]
      : []),
    ...(text && file.kind === 'csv'
      ? [
          'the lines look like CSV with no header, and are written as they are; --no-header writes them as rows',
        ]
      : []),
    ...(flags.dryRun ? [] : checkProperties(table.properties)),
  ])
    report(`notice: ${line}`)
  if (file.kind === 'json' && !file.once && !table.changelog && !table.sink.ignoreChangelog)
    await refuseChangelog(file, table)
  if (!verbatim) await table.prepareEncode()

  const keepsPartitions = verbatim && (flags.partition ?? flags.key) === undefined
  return withSink(table, flags, stamp, (sink, outcome) =>
    copy(file, table, sink, outcome, { text, keepsPartitions }),
  )
}

/** `work` gives whether a part of its input was damaged. */
async function withSink(
  table: Table,
  flags: ProduceFlags,
  stamp: SinkOptions['stamp'],
  work: (sink: Sink, outcome: { bad: number }) => Promise<boolean>,
): Promise<number> {
  const sink = await openSink(table, {
    stamp,
    directory:
      flags.table === undefined || flags.option?.['sink.partitioner']
        ? undefined
        : dirname(flags.table),
    onDirty: (error) => report(`dirty.ignore dropped a row: ${error.message}`),
    onRetry: (message) => report(`notice: ${message}`),
    ...(flags.dryRun && { dryRun: await dryRun(table) }),
  })
  const outcome = { bad: 0 }
  try {
    const damaged = await work(sink, outcome)
    return damaged || outcome.bad > 0 ? FAILED : 0
  } finally {
    await sink.close()
    report(
      `${describeCounters(sink.counters, flags.dryRun ? 'would write' : 'wrote')}${outcome.bad > 0 ? `; left out ${counted(outcome.bad, 'bad row')}` : ''}`,
    )
  }
}

function isNoInsert({ value }: FileRecord): boolean {
  // Most lines show by the first letter of their first key that it is not "kind".
  if (!value || (value[1] === 34 && value[2] !== 107)) return false
  return NOT_AN_INSERT.test(String.fromCharCode(...value.subarray(0, 48)))
}

/** A file can be looked through first, so that a changelog leaves nothing half written. */
async function refuseChangelog(file: FileSource, table: Table): Promise<void> {
  for await (const batch of file.read(WHOLE, { onEvent() {} })) {
    const found = batch.find(isNoInsert)
    if (found)
      throw wrongCall(
        `${describePosition(found)} is an update or a delete, and ${table.format} takes only inserts`,
        "Use 'upsert-kafka', or a format such as debezium-json.",
      )
  }
}

/** Gives whether a part of the file was damaged. */
async function copy(
  file: FileSource,
  table: Table,
  sink: Sink,
  outcome: { bad: number },
  { text, keepsPartitions }: { text: boolean; keepsPartitions: boolean },
): Promise<boolean> {
  const diagnostics = new Diagnostics()
  const progress = new ProgressLine()
  const read = rowReader(table, file, (name) =>
    report(`notice: no column takes the field ${name}, so it is not written`),
  )
  const topic = table.source.topics instanceof RegExp ? undefined : table.source.topics[0]
  const encodeKey = keyEncoder(table.keyFormat, table.options)
  const fit = keepsPartitions ? new PartitionFit(sink, topic) : undefined
  if (fit && !file.once)
    for await (const batch of file.read(WHOLE, { onEvent() {} })) await fit.look(batch)
  const stream = file.read(WHOLE, { onEvent: diagnostics.aboutSource })
  // The first half of an update waits for the second.
  let waiting:
    | { changes: ChangeInput[]; record: FileRecord; add: (changes: ChangeInput[]) => void }
    | undefined
  const attempt = (record: FileRecord, action: () => void): void => {
    try {
      action()
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
      outcome.bad++
      progress.clear()
      report(`${describePosition(record)}: ${error.message}`)
    }
  }
  const release = (): void => {
    if (waiting) attempt(waiting.record, () => waiting!.add(waiting!.changes))
    waiting = undefined
  }
  const take = (record: FileRecord): void => {
    if (record.line === undefined)
      return sink.addRecord(fit?.place(record) ?? { ...record, topic: topic ?? record.topic })
    const { value } = record
    const key = record.key && encodeKey ? encodeKey(readUtf8(record.key)) : record.key
    const input = text || value === null ? { value } : read(value)
    if ('value' in input) return sink.addRecord({ topic: topic!, key, value: input.value })
    const { changes, fallback = key ? { key } : undefined } = input
    const add = (all: ChangeInput[]): void => sink.add(all, fallback)
    const earlier = changes[0]?.kind === '+U' ? waiting?.changes : undefined
    if (!earlier) release()
    waiting = changes[0]?.kind === '-U' && table.changelog ? { changes, record, add } : undefined
    if (!waiting) add([...(earlier ?? []), ...changes])
  }

  // Some batches are on their way while the next are read.
  let sending: Promise<void> | undefined
  let unsent = 0
  try {
    for await (const batch of fit && file.once ? fit.lookAhead(stream) : stream) {
      for (const record of batch) attempt(record, () => take(record))
      // A pipe may stay quiet for long, so its rows are not left waiting, or in an open transaction.
      if (file.once) await (table.sink.guarantee === 'exactly-once' ? sink.flush() : sink.send())
      else if (++unsent % BATCHES_PER_SEND === 0) {
        await sending
        ;(sending = sink.send()).catch(() => {})
      }
      await nextTurn()
      progress.show(shareRead(stream), `${count(sink.counters.numRecordsOut)} written`)
    }
    await sending
    release()
    await sink.flush()
    return diagnostics.status !== 0
  } finally {
    progress.clear()
  }
}
