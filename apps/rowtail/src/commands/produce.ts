import { dirname } from 'node:path'
import { wrongCall } from '@rowtail/core/internal'
import { openSink, type Sink, type SinkOptions } from '@rowtail/jobs'
import { openInput, requireTopic, writeInput } from '@rowtail/jobs/internal'
import { checkProperties } from '@rowtail/kafka'
import {
  type ClusterOptions,
  describePosition,
  expandShorthands,
  type FileSourceOptions,
  loadPlugins,
  tableFactory,
  type TableOptions,
} from '@rowtail/reader/internal'
import type { Table } from '@rowtail/table'
import { FAILED } from '../cli/exit-status.js'
import { report, reportNotice } from '../cli/report.js'
import { describeCounters } from '../print/describe-counters.js'
import { Diagnostics } from '../print/diagnostics.js'
import { ProgressLine } from '../print/progress-line.js'
import { dryRun } from '../produce/dry-run.js'
import { type StampFlags, stampOf } from '../produce/stamp.js'
import { count, counted } from '../text/count.js'

export interface ProduceFlags extends ClusterOptions, TableOptions, FileSourceOptions, StampFlags {
  readonly dryRun?: boolean
  readonly tombstone?: boolean
}

/** Writes a file's rows, or a capture's records. A bad row is reported and left out. */
export async function produce([topic]: readonly string[], given: ProduceFlags): Promise<number> {
  const plugins = await loadPlugins(given.plugin)
  const flags = expandShorthands(given, plugins)
  const declared =
    flags.table ?? flags.format ?? flags.option?.format ?? flags.option?.['value.format']
  const table = tableFactory(
    { ...flags, topic },
    {
      unknownFunctions: 'error',
      forWriting: true,
      formats: plugins,
    },
    reportNotice,
  )(declared ? {} : { format: 'json' })
  if (!flags.dryRun && !table.properties['bootstrap.servers'])
    throw wrongCall('no broker was named', 'Add -b host:9092, or -c NAME.')
  const stamp = stampOf(flags, table)
  if (flags.tombstone) {
    if (flags.key === undefined) throw wrongCall('a tombstone needs --key')
    requireTopic(table)
    return withSink(table, flags, stamp, async (sink) => {
      sink.addRecord({ topic: table.options.topic!.split(';')[0]!, value: null })
      await sink.flush()
      return false
    })
  }
  if (flags.file === undefined && process.stdin.isTTY)
    report('reading rows from the keyboard, one a line; Ctrl-D ends')
  const input = await openInput(table, {
    ...flags,
    hasFormat: Boolean(declared),
    onNotice: reportNotice,
  })
  if (!flags.dryRun) checkProperties(table.properties).forEach(reportNotice)
  if (input.holds !== 'records') await table.prepareEncode()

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

/** `work` gives whether a part of its input was damaged. */
async function withSink(
  table: Table,
  flags: ProduceFlags,
  stamp: SinkOptions['stamp'],
  work: (sink: Sink, outcome: { bad: number }) => Promise<boolean>,
): Promise<number> {
  const printer = flags.dryRun ? await dryRun(table) : undefined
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
