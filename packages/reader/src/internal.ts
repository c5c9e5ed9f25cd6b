// What Rowtail's own packages share. It is no part of the public API and may change in any release.
export * from './changelog/index.js'
export * from './decode/record-decoder.js'
export { prepareUnwrap, unwrapSample } from './decode/unwrap-value.js'
export * from './describe.js'
export * from './describe-range.js'
export * from './detect/topic-tables.js'
export * from './open-scan.js'
export * from './options/client-properties.js'
export * from './options/cluster-options.js'
export * from './options/load-plugins.js'
export * from './options/parse-range.js'
export type * from './options/scan-options.js'
export { expandShorthands } from './options/shorthand-flags.js'
export * from './options/table-factory.js'
export type * from './read/read-request.js'
export type { ScanRead } from './read/scan-read.js'
export * from './scan.js'
export { ByteSieve } from './sieve/byte-sieve.js'
export * from './source/file-source.js'
export * from './source/kafka-source.js'
export * from './source/record-stream.js'
export type * from './source/source.js'
export * from './tell-notices.js'
export {
  readRegistryOptions,
  SHARED_REGISTRY_PREFIX,
  registryFromFlags,
  withPrefix,
} from './options/registry-options.js'
