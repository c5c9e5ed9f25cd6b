import { registryProperties } from './client-properties.js'
import type { ClusterOptions, Options, TableOptions } from './scan-options.js'

const REGISTRY_OPTION =
  /^(?:key\.|value\.)?[a-z-]+-confluent\.((?:schema-registry\.)?url$|(?:basic-auth|bearer-auth|ssl|properties).*)/

/** Takes the registry's address and login out of `WITH` options. They say nothing of a topic's format. */
export function splitRegistryOptions(options: Options): [registry: Options, rest: Options] {
  const entries = Object.entries(options)
  const own = entries.flatMap(([key, text]) => {
    const name = REGISTRY_OPTION.exec(key)?.[1]
    return name === undefined ? [] : [[name.replace('schema-registry.', ''), text] as const]
  })
  return [
    Object.fromEntries(own),
    Object.fromEntries(entries.filter(([key]) => !REGISTRY_OPTION.test(key))),
  ]
}

/** The registry's settings that the flags give, without a format's name in front. */
export function registryFromFlags(flags: TableOptions & ClusterOptions): Options {
  const { option = {}, registry } = flags
  return {
    ...registryProperties(flags),
    ...splitRegistryOptions(option)[0],
    ...(registry !== undefined && { url: registry }),
  }
}

export function withPrefix(prefix: string, options: Options): Options {
  return Object.fromEntries(Object.entries(options).map(([key, text]) => [prefix + key, text]))
}
