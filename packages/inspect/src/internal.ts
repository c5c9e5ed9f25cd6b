// What Rowtail's own packages share. It is no part of the public API and may change in any release.
export * from './count/tally.js'
export * from './infer/infer-scan.js'
export { stateForScan } from './state/current-state.js'
