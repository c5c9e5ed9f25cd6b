// What Rowtail's own packages share. It is no part of the public API and may change in any release.
export * from './detect-delimiter.js'
export { delimiterOptions } from './csv-format.js'
