// What Rowtail's own packages share. It is no part of the public API and may change in any release.
export * from './message-codec.js'
export * from './options.js'
export * from './read/read-numbered.js'
export * from './read/wire-cursor.js'
export * from './schema/derive-proto.js'
export * from './schema/model.js'
export * from './schema/parse-proto.js'
export * from './schema/load-schema.js'
