import { wrongCall } from '@rowtail/core/internal'
import { openScan, type ScanOptions } from '@rowtail/reader/internal'
import { reportNotice } from '../cli/report.js'
import { printCapture } from '../print/print-capture.js'
import { type Output, printChanges } from '../print/print-changes.js'
import { hasTerminal, loadScreens } from '../screen/load-screens.js'

export interface TailFlags extends ScanOptions {
  readonly output?: Output | 'capture' | undefined
  readonly state?: boolean
}

export async function tail(topics: readonly string[], flags: TailFlags): Promise<number> {
  const { output, state } = flags
  if (state && output === 'capture')
    throw wrongCall('a capture holds records, so it cannot be folded with --state')
  const scan = await openScan({ ...flags, topic: topics }, { onNotice: reportNotice })
  try {
    if (output === undefined && hasTerminal() && !scan.once)
      return await (await loadScreens()).openScreen([scan], state)
    return await (output === 'capture'
      ? printCapture(scan)
      : printChanges(scan, output ?? 'jsonl', state))
  } finally {
    await scan.close()
  }
}
