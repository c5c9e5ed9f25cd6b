import { dirname } from 'node:path'
import { setFlagsFromString } from 'node:v8'
import { readText } from '@rowtail/files/internal'
import { type JobCounters, runPipeline, runScript } from '@rowtail/jobs'
import {
  clientProperties,
  type ClusterOptions,
  loadPlugins,
  type TableOptions,
} from '@rowtail/reader/internal'
import { report, reportNotice } from '../cli/report.js'
import { describeCounters } from '../print/describe-counters.js'

export interface RunFlags extends ClusterOptions, Pick<TableOptions, 'plugin'> {
  readonly takeOverGroup?: boolean
}

const SIGNALS = ['SIGINT', 'SIGTERM'] as const
const REPORT_INTERVAL = 60_000

/** Runs a SQL script or a pipeline. The first signal ends it cleanly, and a second at once. */
export async function run([path = '']: readonly string[], flags: RunFlags): Promise<number> {
  const text = readText(path, flags.encoding, reportNotice)
  const formats = await loadPlugins(flags.plugin)
  const isPipeline = /\.ya?ml$/i.test(path) || (!/\.sql$/i.test(path) && /^source:/m.test(text))
  // V8 would let the heap grow to four times what is alive. Twice keeps memory flat, and costs a tenth of the speed.
  setFlagsFromString('--heap-growing-percent=100')
  const stop = new AbortController()
  for (const signal of SIGNALS) process.once(signal, () => stop.abort())
  let sinks: readonly JobCounters[] = []
  const summarise = (): void =>
    sinks.forEach((counters) => report(`${counters.sink}: ${describeCounters(counters, 'wrote')}`))
  const timer = setInterval(summarise, REPORT_INTERVAL)
  try {
    await (isPipeline ? runPipeline : runScript)(text, {
      env: process.env,
      properties: clientProperties(flags, reportNotice),
      formats,
      directory: dirname(path),
      takeOverGroup: flags.takeOverGroup,
      signal: stop.signal,
      onMessage: report,
      onStart: (counters) => (sinks = counters),
    })
    return 0
  } finally {
    clearInterval(timer)
    summarise()
  }
}
