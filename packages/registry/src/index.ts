export { schemaIdOf } from './confluent-framing.js'
export type { RegistryOptions } from './options.js'
export { connectRegistry, type Registry } from './registry.js'
