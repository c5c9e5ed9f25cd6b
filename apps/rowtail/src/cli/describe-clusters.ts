import { RowtailError } from '@rowtail/core'
import { clientProperties, readConfig, registryFromFlags } from '@rowtail/reader/internal'
import { clusterFile, clusterNames } from './named-clusters.js'
import { hideSecret } from './secrets.js'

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
      const shown = (text: string | undefined): string | null =>
        text ? hideSecret('', text) : null
      const login = properties['sasl.mechanism'] ?? properties['sasl.mechanisms']
      return {
        name,
        brokers: shown(properties['bootstrap.servers']),
        security: [properties['security.protocol'] ?? 'PLAINTEXT', login].filter(Boolean).join(' '),
        // A password may be pasted into an address as it is, with any character in it.
        registry:
          registryFromFlags(flags)
            .url?.replace(/^(\w+:\/\/)?.*@/s, '$1(hidden)@')
            .replace(/\?.*/s, '') ?? null,
      }
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
      return { name, brokers: null, security: null, registry: null, problem: error.reason }
    }
  })
}
