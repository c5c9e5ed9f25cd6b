// What Rowtail's own packages share. It is no part of the public API and may change in any release.
export { csvGuess, plainGuess } from './guess.js'
export * from './read-text.js'
export { type StrictDecoder, strictDecoder } from './strict-decoder.js'
export * from './record-json.js'
export * from './select-range.js'
export * from './import-default.js'
