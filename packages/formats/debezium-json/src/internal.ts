// What Rowtail's own packages share. It is no part of the public API and may change in any release.
export * from './payload.js'
export * from './read-mongo.js'
export { isCloudEvent } from './cloud-events.js'
