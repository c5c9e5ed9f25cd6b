import { wrongCall } from '@rowtail/core/internal'
import { openScan, readConfig, type ScanOptions } from '@rowtail/reader/internal'
import type { NamedCluster } from '../cli/named-clusters.js'
import { reportNotice } from '../cli/report.js'
import { printChanges } from '../print/print-changes.js'
import type { Output } from '../print/printer.js'
import { printRecords } from '../print/print-records.js'
import { hasTerminal, loadScreens } from '../screen/load-screens.js'

export interface TailFlags extends ScanOptions, NamedCluster {
  readonly output?: Output | 'capture' | 'value' | undefined
  readonly state?: boolean
  readonly countBy?: string
}

export async function tail(topics: readonly string[], given: TailFlags): Promise<number> {
  const flags = readConfig(given, reportNotice)
  const { output, state, countBy, select = countBy } = flags
  const whole = output === 'capture' || output === 'value'
  const reshapes = state
    ? '--state'
    : countBy !== undefined
      ? '--count-by'
      : select !== undefined && '--select'
  if (whole && reshapes)
    throw wrongCall(
      `--output ${output} prints records as they are, so it cannot go with ${reshapes}`,
    )
  const scan = await openScan(
    { ...flags, select, topic: topics },
    { onNotice: reportNotice, keepsContainersWhole: output === 'value' },
  )
  try {
    if (whole) return await printRecords(scan, output)
    if (countBy !== undefined)
      return await printChanges(scan, output ?? (process.stdout.isTTY ? 'table' : 'jsonl'), {
        state,
        count: true,
      })
    if (output === undefined && hasTerminal() && !scan.once)
      return await (await loadScreens()).showScan(scan, flags)
    return await printChanges(scan, output ?? 'jsonl', { state })
  } finally {
    await scan.close()
  }
}
