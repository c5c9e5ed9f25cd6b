import type { SinkOptions } from '@rowtail/jobs'
import { connectCluster } from '@rowtail/reader/internal'
import type { Table } from '@rowtail/table'
import { report, reportNotice } from '../cli/report.js'
import { openOutput } from '../print/standard-output.js'
import { recordLines } from '../print/record-lines.js'
import { escapeControls } from '../text/escape-controls.js'

type DryRun = NonNullable<SinkOptions['dryRun']> & { close(): Promise<void> }

/** Prints records in place of writing them. A broker, if one is named, is asked only for its topics. */
export async function dryRun({ properties }: Table, isPartitionGiven: boolean): Promise<DryRun> {
  const pipe = openOutput(false, escapeControls)
  const counts = new Map<string, number>()
  if (properties['bootstrap.servers']) {
    try {
      const cluster = await connectCluster(properties, reportNotice)
      for (const { name, partitions } of await cluster.topics().finally(() => cluster.close()))
        counts.set(name, partitions)
    } catch (error) {
      report(`notice: the partitions are not known: ${(error as Error).message}`)
    }
  }
  return {
    close: () => pipe.close(),
    countPartitions: (topic) => Promise.resolve(counts.get(topic) ?? 2 ** 31),
    write: (records) =>
      pipe.write(
        recordLines(
          records.map((record) => ({
            ...record,
            partition: isPartitionGiven || counts.has(record.topic) ? record.partition : null,
          })),
        ),
      ),
  }
}
