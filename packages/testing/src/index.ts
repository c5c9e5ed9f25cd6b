export { seededRows, type SeededRowsOptions } from './seeded-rows.js'
export { assertChangelog, assertFinalRows, finalRows, formatChange } from './assert-changelog.js'
export { buildRecord, buildRecords, type Content, type RecordParts } from './build-record.js'
export { type CdcMessages, cdcMessages, type MessageOrigin } from './cdc-messages.js'
export type { SchemaDetails } from './schema-store.js'
export { startTestRegistry, type TestRegistry, type TestRegistryOptions } from './test-registry.js'
export {
  type ContractCheck,
  formatContract,
  type FormatContractOptions,
} from './format-contract.js'
