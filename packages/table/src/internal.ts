// What Rowtail's own packages share. It is no part of the public API and may change in any release.
export { connectorOptions } from './define/connector-options.js'
export { substituteEnv } from './define/substitute-env.js'
export { findFormat } from './formats.js'
export { kafkaTables, overrideOptions, placeError } from './table-from-sql.js'
export { untypedTwin } from './untyped-twin.js'
export { jsonKeyRow, keyRowOf } from './read/key-row.js'
export { keyEncoder, keyFormats } from './key-formats.js'
export { compileValue } from './read/where.js'
