export {
  type Compiled,
  compileCondition,
  compileExpression,
  type CompileOptions,
  rowScope,
  type Scope,
} from './evaluate/compile.js'
export { parseFormula } from './parse/parse-expression.js'
export { parseSchema } from './parse/parse-schema.js'
export { parseScript } from './parse/parse-script.js'
export type {
  ColumnDefinition,
  Expression,
  Formula,
  InsertStatement,
  Refusal,
  Script,
  SelectItem,
  TableSchema,
  TableStatement,
  ViewStatement,
} from './syntax.js'
