export { schemaIdOf } from './framing.js'
export type { RegistryOptions } from './options.js'
export { connectRegistry, type Registry } from './registry.js'
export type { RegistryCodec } from './codec-type.js'
