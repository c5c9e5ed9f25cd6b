import type { Format } from '@rowtail/core'
import { usesRegistry } from '../formats.js'

const ADDRESS_OR_LOGIN = /^(?:(?:schema-registry\.)?url$|basic-auth|bearer-auth|ssl|properties)/

/**
 * For the key of an option that says where a registry is or how to log in to it: the key without its
 * format's name, such as `url` for `value.avro-confluent.url`. Any other key gives `undefined`.
 */
export function registrySetting(key: string, formats: readonly Format[]): string | undefined {
  const [, name, setting = ''] = /^(?:key\.|value\.)?([^.]+)\.(.*)$/s.exec(key) ?? []
  const format = formats.find((candidate) => candidate.name === name)
  return format && usesRegistry(format) && ADDRESS_OR_LOGIN.test(setting) ? setting : undefined
}
