// What Rowtail's own packages share. It is no part of the public API and may change in any release.
export * from './framing.js'
export * from './options.js'
export { openRegistry, type SchemaTree } from './registry.js'
export * from './schema-cache.js'
export * from './framed-codec.js'
