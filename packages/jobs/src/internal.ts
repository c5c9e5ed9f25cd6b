// What Rowtail's own packages share. It is no part of the public API and may change in any release.
export { compileSelect, compileValues, type Relation } from './sql/compile-insert.js'
export { scriptAt } from './sql/script-at.js'
export { describeInput, isDump, openInputFile, requireTopic } from './produce/open-input.js'
export { writeInput } from './produce/write-input.js'
