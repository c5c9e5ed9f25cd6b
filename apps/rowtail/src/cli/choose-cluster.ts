import { didYouMean, wrongCall } from '@rowtail/core/internal'
import {
  type ClusterOptions,
  clientProperties,
  readConfig,
  type ScanOptions,
} from '@rowtail/reader/internal'
import { clusterFile, clusterNames, clustersFolder, type NamedCluster } from './named-clusters.js'
import { reportNotice } from './report.js'

type Flags = ClusterOptions & NamedCluster & Pick<ScanOptions, 'table'>

const brokersOf = (flags: ClusterOptions): string | undefined =>
  clientProperties(flags, reportNotice)['bootstrap.servers']

/**
 * The flags with a named cluster's properties beneath their own. `fallback` applies only where nothing
 * else names the brokers, so that one cluster's login never goes to another unasked.
 */
export function chooseCluster<Given extends Flags>(given: Given, fallback?: string): Given {
  const flags = readConfig(given, reportNotice)
  const own = brokersOf(flags)
  const name = flags.cluster ?? ((own ?? flags.table) === undefined ? fallback : undefined)
  if (name === undefined) return flags
  const named = readConfig({ config: fileOf(name), property: {} }, reportNotice)
  return {
    ...flags,
    cluster: own === undefined ? name : `${name} at ${own}`,
    ...(own !== undefined && { brokers: own }),
    property: { ...named.property, ...flags.property },
  }
}

function fileOf(name: string): string {
  const names = clusterNames()
  if (names.includes(name)) return clusterFile(name)
  const hint = /^\d+$/.test(name)
    ? `To stop after ${name} rows, as kcat's -c does, use --limit ${name}.`
    : (didYouMean(name, names) ??
      (names.length > 0 ? `There are: ${names.join(', ')}.` : undefined))
  throw wrongCall(
    `there is no cluster '${name}': ${clustersFolder()} has no ${name}.properties`,
    hint,
  )
}
