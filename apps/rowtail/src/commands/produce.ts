import { dirname } from 'node:path'
import { wrongCall } from '@rowtail/core/internal'
import { openSink, type Sink, type SinkOptions } from '@rowtail/jobs'
import {
  describeInput,
  isDump,
  openInputFile,
  requireTopic,
  writeInput,
} from '@rowtail/jobs/internal'
import { checkProperties } from '@rowtail/kafka'
import { describePosition, type FileSourceOptions } from '@rowtail/reader/internal'
import type { Table } from '@rowtail/table'
import { prepareKeyEncoder } from '@rowtail/table/internal'
import { FAILED } from '../cli/exit-status.js'
import { report, reportNotice } from '../cli/report.js'
import { describeCounters } from '../print/describe-counters.js'
import { Diagnostics } from '../print/diagnostics.js'
import { ProgressLine } from '../print/progress-line.js'
import { dryRun } from '../produce/dry-run.js'
import {
  produceTable,
  type ProduceTable,
  type ProduceTableFlags,
} from '../produce/produce-table.js'
import { type StampFlags, stampOf } from '../produce/stamp.js'
import { count, counted } from '../text/count.js'

export interface ProduceFlags extends ProduceTableFlags, FileSourceOptions, StampFlags {
  readonly tombstone?: boolean
}

/** Writes a file's rows, or a capture's records. A bad row is reported and left out. */
export async function produce([topic]: readonly string[], flags: ProduceFlags): Promise<number> {
  const tables = await produceTable(topic, flags)
  const { draft } = tables
  if (!flags.dryRun && !draft.properties['bootstrap.servers'])
    throw wrongCall('no broker was named', 'Add -b host:9092, or -c NAME.')
  if (flags.tombstone) return writeTombstone(tables, flags)

  if (flags.file === undefined && process.stdin.isTTY)
    report('reading rows from the keyboard, one a line; Ctrl-D ends')
  const file = await openInputFile(draft, flags)
  const table = isDump(file) ? draft : await tables.forRows()
  const described = await describeInput(file, table, {
    ...flags,
    hasFormat: tables.hasFormat || table.format !== draft.format,
    onNotice: reportNotice,
  })
  if (file.kind === 'kcat' && tables.hasRegistry)
    reportNotice(
      `the lines look like kcat's output, and their payloads are written with no schema; to write them as rows, put each in {"kind":"+I","row":...}`,
    )
  if (!flags.dryRun) checkProperties(table.properties).forEach(reportNotice)
  if (described.holds !== 'records') await table.prepareEncode()
  else if (flags.key !== undefined) await prepareKeyEncoder(table)
  const input = { ...described, schema: tables.valueSchema() }
  const stamp = stampOf(flags, table)

  return withSink(table, flags, stamp, async (sink, outcome) => {
    const diagnostics = new Diagnostics()
    const progress = new ProgressLine()
    await writeInput(input, table, sink, {
      keepsPartitions: (flags.partition ?? flags.key) === undefined,
      onEvent: diagnostics.aboutSource,
      onBadRow(record, error) {
        outcome.bad++
        progress.clear()
        report(`${describePosition(record)}: ${error.message}`)
      },
      onProgress: (share) => progress.show(share, `${count(sink.counters.numRecordsOut)} written`),
    }).finally(() => progress.clear())
    return diagnostics.status !== 0
  })
}

async function writeTombstone(tables: ProduceTable, flags: ProduceFlags): Promise<number> {
  if (flags.key === undefined) throw wrongCall('a tombstone needs --key')
  requireTopic(tables.draft)
  const table = await tables.forTombstone()
  await prepareKeyEncoder(table)
  return withSink(table, flags, stampOf(flags, table), async (sink) => {
    sink.addRecord({ topic: table.options.topic!.split(';')[0]!, value: null })
    await sink.flush()
    return false
  })
}

/** `work` gives whether a part of its input was damaged. */
async function withSink(
  table: Table,
  flags: ProduceFlags,
  stamp: SinkOptions['stamp'],
  work: (sink: Sink, outcome: { bad: number }) => Promise<boolean>,
): Promise<number> {
  const printer = flags.dryRun ? await dryRun(table, flags.partition !== undefined) : undefined
  const sink = await openSink(table, {
    stamp,
    directory:
      flags.table === undefined || flags.option?.['sink.partitioner']
        ? undefined
        : dirname(flags.table),
    onDirty: (error) => report(`dirty.ignore dropped a row: ${error.message}`),
    onRetry: (message) => report(`notice: ${message}`),
    ...(printer && { dryRun: printer }),
  })
  const outcome = { bad: 0 }
  try {
    const damaged = await work(sink, outcome)
    return damaged || outcome.bad > 0 ? FAILED : 0
  } finally {
    await sink.close()
    await printer?.close()
    report(
      `${describeCounters(sink.counters, flags.dryRun ? 'would write' : 'wrote')}${outcome.bad > 0 ? `; left out ${counted(outcome.bad, 'bad row')}` : ''}`,
    )
  }
}
