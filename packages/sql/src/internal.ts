// What Rowtail's own packages share. It is no part of the public API and may change in any release.
export { findTable } from './parse/parse-schema.js'
export { commonType } from './evaluate/operand.js'
export { parseSelectItems } from './parse/parse-insert.js'
export { FUNCTION_GROUPS, LEFT_OUT, namesOf } from './functions/catalog.js'
export type { Declaration } from './functions/declare.js'
export { columnsOf, selectedColumns } from './evaluate/statement-columns.js'
export { reservedWords } from './parse/reserved-words.js'
export { USE_FLINK } from './parse/parse-expression.js'
