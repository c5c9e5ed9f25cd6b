// What Rowtail's own packages share. It is no part of the public API and may change in any release.
export { declarations as pipelineSinkDeclarations } from './cdc/options.js'
export { type DeclaredSink, declaredSink } from './cdc/cdc-sink.js'
export { splitKeyChange } from './cdc/change-event.js'
export { compileSelector } from './cdc/routes.js'
