import { RowtailError } from '@rowtail/core'
import { showSetting } from '@rowtail/core/internal'
import { clientProperties, readConfig, registryFromFlags } from '@rowtail/reader/internal'
import { clusterFile, clusterNames } from './named-clusters.js'

/** A named cluster, with no secret. */
export interface ClusterSummary {
  readonly name: string
  readonly brokers: string | null
  readonly security: string | null
  readonly registry: string | null
  /** Why its file cannot be read. */
  readonly problem?: string
}

export function describeClusters(): ClusterSummary[] {
  return clusterNames().map((name) => {
    try {
      const flags = readConfig({ config: clusterFile(name) }, () => {})
      const properties = clientProperties(flags, () => {})
      const shown = (key: string, text: string | undefined): string | null =>
        text ? showSetting(key, text) : null
      const protocol = shown('security.protocol', properties['security.protocol']) ?? 'PLAINTEXT'
      const mechanism = properties['sasl.mechanism'] ?? properties['sasl.mechanisms']
      return {
        name,
        brokers: shown('bootstrap.servers', properties['bootstrap.servers']),
        security: [protocol, shown('sasl.mechanism', mechanism)].filter(Boolean).join(' '),
        registry: shown('url', registryFromFlags(flags).url),
      }
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
      return { name, brokers: null, security: null, registry: null, problem: error.reason }
    }
  })
}
