export type { RawOptions } from './options.js'
export { raw, rawFormat } from './raw.js'
