export { json, jsonFormat } from './json.js'
export type { ChangelogJsonOptions } from './cdc/changelog-codec.js'
export type { CommonJsonOptions, JsonOptions } from './options.js'
export { stringify } from './write/write-untyped.js'
export {
  defineEnvelopeFormat,
  type EnvelopeFormatDefinition,
  type EnvelopeReader,
  type EnvelopeWriter,
} from './cdc/define-envelope-format.js'
