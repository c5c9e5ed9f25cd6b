import { avroConfluentFormat } from '@rowtail/avro-confluent'
import type { Format } from '@rowtail/core'
import type { RegistryOptions } from '@rowtail/registry'
import { registryOptions, resolveRegistryOptions } from '@rowtail/registry/internal'
import { formats } from '@rowtail/table'
import { registrySetting } from '@rowtail/table/internal'
import { registryProperties } from './client-properties.js'
import type { ClusterOptions, Options, TableOptions } from './scan-options.js'

/** Takes the registry's address and login out of `WITH` options. They say nothing of a topic's format. */
export function splitRegistryOptions(
  options: Options,
  plugins: readonly Format[] = [],
): { registry: Options; rest: Options } {
  const registry: [string, string][] = []
  const rest: [string, string][] = []
  for (const [key, text] of Object.entries(options)) {
    const setting = registrySetting(key, [...formats, ...plugins])
    if (setting === undefined) rest.push([key, text])
    else registry.push([setting.replace('schema-registry.', ''), text])
  }
  return { registry: Object.fromEntries(registry), rest: Object.fromEntries(rest) }
}

/** The registry's settings that the flags give, without a format's name in front. */
export function registryFromFlags(
  flags: TableOptions & ClusterOptions,
  plugins: readonly Format[] = [],
): Options {
  const { option = {}, registry } = flags
  return {
    ...registryProperties(flags),
    ...splitRegistryOptions(option, plugins).registry,
    ...(registry !== undefined && { url: registry }),
  }
}

export function withPrefix(prefix: string, options: Options): Options {
  return Object.fromEntries(Object.entries(options).map(([key, text]) => [prefix + key, text]))
}

/** What a table's `registry` has in front of each setting. */
export const SHARED_REGISTRY_PREFIX: string = `${avroConfluentFormat.name}.`

/** Reads a registry's settings, with `SHARED_REGISTRY_PREFIX` in front or with nothing. */
export function readRegistryOptions(options: Options): RegistryOptions {
  const spelled = Object.entries(options).map(
    ([key, text]) =>
      [key.startsWith(SHARED_REGISTRY_PREFIX) ? key : SHARED_REGISTRY_PREFIX + key, text] as const,
  )
  return resolveRegistryOptions(
    avroConfluentFormat.name,
    registryOptions,
    Object.fromEntries(spelled),
  )
}
