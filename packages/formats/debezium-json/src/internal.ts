// What Rowtail's own packages share. It is no part of the public API and may change in any release.
export * from './payload.js'
export * from './read-mongo.js'
export { isEnvelope } from './detect.js'
export * from './origin.js'
export * from './placeholder.js'
export * from './unwrapped.js'
export { mayBeCassandra, cassandraChange } from './wide-column.js'
