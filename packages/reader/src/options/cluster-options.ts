import type { Scan } from '../scan.js'
import { registryFromFlags, splitRegistryOptions, withPrefix } from './registry-options.js'
import type { ScanOptions } from './scan-options.js'

/** What it takes to read another topic of a scan's cluster: its login, its registry and its plugins. */
export function clusterOptionsOf(
  { tables: { base, plugins } }: Scan,
  flags: ScanOptions,
): ScanOptions {
  const { url, ...login } = {
    ...splitRegistryOptions(base.registry ?? {}).registry,
    ...registryFromFlags(flags, plugins),
  }
  return {
    property: base.properties,
    registry: url,
    option: url === undefined ? {} : withPrefix('avro-confluent.', login),
    plugin: flags.plugin,
  }
}
