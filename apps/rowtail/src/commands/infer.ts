import { formatCreateTable } from '@rowtail/inspect'
import { inferFromSource } from '@rowtail/inspect/internal'
import type { ScanOptions } from '@rowtail/reader/internal'
import { FAILED } from '../cli/exit-status.js'
import { report } from '../cli/report.js'
import { referToSecret } from '../cli/secrets.js'
import { Diagnostics } from '../print/diagnostics.js'

/** Samples a topic and prints a `CREATE TABLE` that reads the sample. */
export async function infer(topics: readonly string[], flags: ScanOptions): Promise<number> {
  const diagnostics = new Diagnostics()
  const inference = await inferFromSource({ ...flags, topic: topics }, diagnostics.aboutSource)
  const { topic, losses = [] } = inference
  for (const loss of losses) report(loss)
  const options = Object.entries(inference.options).map(
    ([key, text]) => [key, referToSecret(key, text)] as const,
  )
  process.stdout.write(
    formatCreateTable(topic, { ...inference, options: Object.fromEntries(options) }),
  )
  return losses.length > 0 ? FAILED : diagnostics.status
}
