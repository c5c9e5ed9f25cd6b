import { safeText } from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import { adminOf, type GroupDetails } from '@rowtail/kafka/internal'
import { type ClusterOptions, readConfig, type TableOptions } from '@rowtail/reader/internal'
import { FAILED } from '../cli/exit-status.js'
import type { NamedCluster } from '../cli/named-clusters.js'
import { openCluster } from '../cli/open-cluster.js'
import { report, reportNotice } from '../cli/report.js'
import { printLines } from '../print/standard-output.js'
import { hasTerminal, loadScreens } from '../screen/load-screens.js'
import { alignColumns } from '../text/align-columns.js'
import { escapeControls } from '../text/escape-controls.js'
import { noGroups, POSITION_TITLES, positionCells, totalLag } from '../text/group-text.js'

export interface GroupsFlags extends ClusterOptions, TableOptions, NamedCluster {
  readonly output?: 'jsonl' | 'table'
}

export async function groups([topic]: readonly string[], given: GroupsFlags): Promise<number> {
  const flags = readConfig(given, reportNotice)
  if (flags.output === undefined && hasTerminal())
    return (await loadScreens()).showGroups(flags, topic)
  const { cluster } = await openCluster(flags, reportNotice)
  const { groups: found, gaps } = await adminOf(cluster)
    .describeGroups(topic)
    .finally(() => cluster.close())
  await printLines(flags.output === 'table' ? tableLines(found) : found.map(jsonLine))
  for (const gap of gaps) report(`groups are missing: ${gap.reason}`)
  if (found.length === 0 && gaps.length === 0) reportNotice(noGroups(topic))
  return gaps.length > 0 ? FAILED : 0
}

function jsonLine(details: GroupDetails): string {
  const { group, state, members, partitions } = details
  const shown = members.map(({ id, clientId, host }) => ({ id, clientId, host }))
  return escapeControls(
    stringify({ group, state, lag: totalLag(details), members: shown, partitions }),
  )
}

function tableLines(found: readonly GroupDetails[]): string[] {
  const rows = found.flatMap((details) => {
    const lead = [details.group, details.state].map(safeText)
    const own = details.partitions.map((at) => [
      ...lead,
      safeText(at.topic),
      `${at.partition}`,
      ...positionCells(at, details),
    ])
    return own.length > 0 ? own : [lead]
  })
  return alignColumns([['group', 'state', 'topic', 'partition', ...POSITION_TITLES], ...rows])
}
