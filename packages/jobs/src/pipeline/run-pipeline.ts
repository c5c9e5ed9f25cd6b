import { optionError } from '@rowtail/core/internal'
import { type JobCounters, newCounters } from '../counters.js'
import type { JobOptions } from '../job-options.js'
import { messageSource } from './from-messages.js'
import { mysqlSource } from './from-mysql.js'
import { parsePipeline } from './parse-pipeline.js'
import { openPipelineSink } from './pipeline-sink.js'

/** Runs a pipeline in Flink CDC's YAML, whose source is MySQL, or a topic or a file of change messages. */
export async function runPipeline(yaml: string, options: JobOptions = {}): Promise<JobCounters[]> {
  const pipeline = parsePipeline(yaml, options)
  const { sourceType = '' } = pipeline
  if (!['mysql', 'kafka', 'file'].includes(sourceType))
    throw optionError(
      'type',
      `there is no source of type '${sourceType}'`,
      "The sources are 'mysql', and 'kafka' and 'file', which read change messages such as Debezium's or Canal's.",
    )
  const source =
    sourceType === 'mysql' ? await mysqlSource(pipeline, options) : messageSource(pipeline, options)
  const counters = newCounters(pipeline.name ?? 'pipeline')
  const sink = await openPipelineSink(pipeline, source, counters, options)
  try {
    options.onStart?.([counters])
    await source.run(sink)
    return [counters]
  } finally {
    await sink.destination.cluster.close()
  }
}
