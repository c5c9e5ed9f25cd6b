import { type Column, type Row, RowtailError, type SqlType, type Value } from '@rowtail/core'
import {
  didYouMean,
  formatShape,
  getField,
  isParseError,
  isRow,
  sqlError,
  timeZone,
  VARIANT,
} from '@rowtail/core/internal'
import { collections } from '../functions/collections.js'
import { texts } from '../functions/text.js'
import { times } from '../functions/time.js'
import { parseFormula } from '../parse/parse-expression.js'
import { USE_FLINK } from '../parse/parse-insert.js'
import type { Expression, Formula } from '../syntax.js'
import { arithmetics } from './arithmetic.js'
import { comparisons } from './compare.js'
import { dynamic } from './dynamic.js'
import { asCondition, logic } from './logic.js'
import { BOOLEAN, type Builder, convert, mismatch, NULL, type Operand } from './operand.js'

/** An expression that is ready to run. */
export interface Compiled<Input> {
  readonly type: SqlType
  readonly evaluate: (input: Input) => Value
  /** For a VARIANT: the type of the value that it last gave, where that is known. */
  readonly lastType?: () => SqlType | undefined
}

/** What the names in an expression stand for. */
export interface Scope<Input> {
  /** The known names, for suggestions. */
  readonly names: readonly string[]
  resolve(name: string): Compiled<Input> | undefined
}

export interface CompileOptions {
  /** `table.local-time-zone`. Default: UTC. */
  readonly timeZone?: string | undefined
  /** Casts the result. */
  readonly type?: SqlType | undefined
  /** If given, an expression with an unknown function is NULL, and this hears the function's name. */
  readonly onUnknownFunction?: ((name: string) => void) | undefined
  /** Hears why an operation on undeclared values did not suit them, and was NULL. */
  readonly onUnsuited?: ((error: RowtailError) => void) | undefined
}

const FUNCTIONS: ReadonlyMap<string, Builder> = new Map(
  Object.entries({ ...logic, ...comparisons, ...arithmetics, ...texts, ...times, ...collections }),
)
const AGGREGATES =
  /^(?:COUNT|SUM|AVG|MIN|MAX|LISTAGG|COLLECT|ROW_NUMBER|RANK|LAG|LEAD|FIRST_VALUE|LAST_VALUE|TUMBLE\w*|HOP\w*)\b/

/** A scope of columns. Without columns, any name is a field of the row, and takes its type from its value. */
export function rowScope(columns?: readonly Column[]): Scope<Row> {
  return {
    names: columns?.map(({ name }) => name) ?? [],
    resolve(name) {
      const type = columns ? columns.find((column) => column.name === name)?.type : VARIANT
      return type && { type, evaluate: (row) => (getField(row, name) as Value | undefined) ?? null }
    },
  }
}

/** Checks an expression's names and types, and makes it a function. NULL follows SQL's logic. */
export function compileExpression<Input>(
  given: Formula | string,
  scope: Scope<Input>,
  options: CompileOptions = {},
): Compiled<Input> {
  const { expression, sql } = typeof given === 'string' ? parseFormula(given) : given
  const zone = timeZone(options.timeZone)
  const unknown = options.onUnknownFunction && findUnknownFunction(expression)
  if (unknown) {
    options.onUnknownFunction(unknown)
    return { type: options.type ?? NULL, evaluate: () => null }
  }

  /** Gives an error from building one node its place in the text. */
  function placed(node: Expression, build: () => Operand): Operand {
    try {
      return build()
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
      const subject =
        node.kind === 'call' && /^[A-Z_]{4,}$/.test(node.name) ? `in ${node.name}, ` : ''
      throw sqlError(sql, node.at, subject + error.reason, error.hint)
    }
  }

  function compile(node: Expression): Operand {
    switch (node.kind) {
      case 'literal':
        return { type: node.type, constant: true, evaluate: () => node.value }
      case 'name': {
        const found = scope.resolve(node.name)
        if (found) return found
        const hint = didYouMean(node.name, scope.names) ?? "Text stands in single quotes: 'text'."
        throw sqlError(sql, node.at, `there is no column '${node.name}'`, hint)
      }
      case 'field': {
        const of = compile(node.of)
        return placed(node, () => field(of, node.name))
      }
      case 'cast': {
        const of = compile(node.of)
        return placed(node, () => cast(of, node.type, node.lenient))
      }
      case 'call': {
        const builder = FUNCTIONS.get(node.name)
        if (!builder) {
          const hint = AGGREGATES.test(node.name)
            ? USE_FLINK
            : didYouMean(node.name, FUNCTIONS.keys())
          throw sqlError(sql, node.at, `Rowtail has no function ${node.name}`, hint)
        }
        const args = node.args.map(compile)
        const undeclared = args.some(({ type }) => type.kind === 'VARIANT') && !(node.name in logic)
        return undeclared
          ? dynamic(args, (known) => builder(known, zone), options.onUnsuited)
          : placed(node, () => builder(args, zone))
      }
    }
  }

  function cast(of: Operand, type: SqlType, lenient: boolean): Operand {
    if (of.type.kind === 'VARIANT')
      return dynamic(
        [of],
        ([known]) => convert(known!, type, zone),
        lenient ? undefined : options.onUnsuited,
        type,
      )
    if (!lenient) return { ...convert(of, type, zone), type }
    const { evaluate } = convert({ ...of, constant: false }, type, zone)
    return {
      type,
      evaluate(input) {
        try {
          return evaluate(input)
        } catch (error) {
          if (isParseError(error)) return null
          throw error
        }
      },
    }
  }

  const result = compile(expression)
  const { type } = options
  if (!type) return result as Compiled<Input>
  const wanted = (): Operand =>
    type === BOOLEAN ? { type, evaluate: asCondition(result) } : cast(result, type, false)
  return placed({ kind: 'name', name: '', at: expression.at }, wanted) as Compiled<Input>
}

/** Compiles a condition. As in `WHERE`, an unknown result does not pass. */
export function compileCondition<Input>(
  given: Formula | string,
  scope: Scope<Input>,
  options: Pick<CompileOptions, 'timeZone'> = {},
): (input: Input) => boolean {
  const { evaluate } = compileExpression(given, scope, { ...options, type: BOOLEAN })
  return (input) => evaluate(input) === true
}

function field(of: Operand, name: string): Operand {
  const fields = of.type.kind === 'ROW' ? of.type.fields : []
  const type =
    of.type.kind === 'VARIANT' ? VARIANT : fields.find((candidate) => candidate.name === name)?.type
  if (!type) {
    const hint = didYouMean(
      name,
      fields.map((candidate) => candidate.name),
    )
    throw mismatch(`${formatShape(of.type)} has no field '${name}'`).with({ hint })
  }
  return {
    type: { ...type, nullable: true },
    evaluate(input) {
      const row = of.evaluate(input)
      return (
        (isRow(row)
          ? (getField(row, name) as Value | undefined)
          : row instanceof Map
            ? row.get(name)
            : null) ?? null
      )
    },
  }
}

function findUnknownFunction(node: Expression): string | undefined {
  if ('of' in node) return findUnknownFunction(node.of)
  if (node.kind !== 'call') return undefined
  return FUNCTIONS.has(node.name) ? node.args.map(findUnknownFunction).find(Boolean) : node.name
}
