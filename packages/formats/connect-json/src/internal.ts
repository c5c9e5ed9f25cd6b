// What Rowtail's own packages share. It is no part of the public API and may change in any release.
export * from './connect-schema.js'
export * from './read-connect.js'
export * from './write-connect.js'
export { isConnectWrapper } from './connect-wrapper.js'
