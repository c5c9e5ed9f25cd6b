import { safeText } from '@rowtail/core/internal'
import { describeClusters } from '../cli/describe-clusters.js'
import { FAILED } from '../cli/exit-status.js'
import { clustersFolder } from '../cli/named-clusters.js'
import { report, reportNotice } from '../cli/report.js'
import { printLines } from '../print/standard-output.js'
import { alignColumns } from '../text/align-columns.js'
import { escapeControls } from '../text/escape-controls.js'

export async function clusters(
  _: readonly string[],
  {
    output = process.stdout.isTTY ? 'table' : 'jsonl',
  }: { readonly output?: 'names' | 'jsonl' | 'table' },
): Promise<number> {
  const all = describeClusters()
  if (all.length === 0) {
    reportNotice(
      `no cluster has a name yet: put its client properties in NAME.properties in ${clustersFolder()}`,
    )
    return 0
  }
  const isDefault = (name: string): boolean => name === process.env.ROWTAIL_CLUSTER
  const lines = {
    names: () => all.map(({ name }) => name),
    jsonl: () =>
      all.map((one) => escapeControls(JSON.stringify({ ...one, default: isDefault(one.name) }))),
    table: () =>
      alignColumns([
        ['cluster', 'brokers', 'security', 'registry'],
        ...all.map(({ name, brokers, security, registry }) =>
          [isDefault(name) ? `${name} (default)` : name, brokers, security, registry].map((text) =>
            safeText(text ?? ''),
          ),
        ),
      ]),
  }[output]()
  await printLines(lines)
  const problems = all.flatMap(({ problem }) => problem ?? [])
  for (const problem of problems) report(problem)
  return problems.length > 0 ? FAILED : 0
}
