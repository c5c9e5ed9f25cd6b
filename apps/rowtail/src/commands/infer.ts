import { formatCreateTable } from '@rowtail/inspect'
import { inferFromSource } from '@rowtail/inspect/internal'
import type { ScanOptions } from '@rowtail/reader/internal'
import { FAILED } from '../cli/exit-status.js'
import { report } from '../cli/report.js'
import { withoutSecrets } from '../cli/secrets.js'
import { Diagnostics } from '../print/diagnostics.js'
import { printText } from '../print/standard-output.js'

/** Samples a topic and prints a `CREATE TABLE` that reads the sample. */
export async function infer(topics: readonly string[], flags: ScanOptions): Promise<number> {
  const diagnostics = new Diagnostics()
  const inference = await inferFromSource({ ...flags, topic: topics }, diagnostics.aboutSource)
  const { topic, losses = [] } = inference
  for (const loss of losses) report(loss)
  const { options, remarks } = withoutSecrets(inference.table, inference.options)
  const statement = { ...inference, options, remarks: [...inference.remarks, ...remarks] }
  await printText(formatCreateTable(topic, statement))
  return losses.length > 0 ? FAILED : diagnostics.status
}
