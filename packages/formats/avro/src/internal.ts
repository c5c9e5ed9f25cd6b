// What Rowtail's own packages share. It is no part of the public API and may change in any release.
export * from './options.js'
export * from './read/read-datum.js'
export * from './schema/derive-schema.js'
export * from './schema/natural-type.js'
export * from './schema/node.js'
export * from './schema/parse-schema.js'
export * from './write/store-value.js'
export { isContainer } from './read/container.js'
