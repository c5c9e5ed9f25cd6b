import { type Column, type Row, RowtailError, type SqlType, type Value } from '@rowtail/core'
import {
  didYouMean,
  getField,
  isParseError,
  numberModeOf,
  sqlError,
  STRING,
  timeZone,
  VARIANT,
} from '@rowtail/core/internal'
import { heightOf, nodesOf } from '../expression-graph.js'
import { functionForms, LEFT_OUT } from '../functions/catalog.js'
import { buildCall } from '../functions/declare.js'
import { parseFormula, USE_FLINK } from '../parse/parse-expression.js'
import type { Expression, Formula } from '../syntax.js'
import { convert } from './convert.js'
import { dynamic } from './dynamic.js'
import { field } from './field.js'
import { asCondition } from './logic.js'
import { BOOLEAN, type Context, mismatch, NULL, type Operand, Untranslatable } from './operand.js'
import { folded, tellTraps } from './planner-traps.js'
import { ResultCache } from './result-cache.js'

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
  /** Hears, while a row is evaluated, where Flink gives another answer for it or one that can hardly be meant. */
  readonly onDifference?: ((reason: string) => void) | undefined
  /** Hears why Flink would not accept the expression. */
  readonly onRefusal?: ((reason: string) => void) | undefined
}

/** A part as low as this is cheaper to evaluate again than to look up. */
const MAX_UNCACHED_HEIGHT = 2

const AGGREGATES =
  /^(?:COUNT|SUM|AVG|MIN|MAX|LISTAGG|COLLECT|ROW_NUMBER|RANK|LAG|LEAD|FIRST_VALUE|LAST_VALUE|STDDEV\w*|VAR\w*|\w+AGG|TUMBLE\w*|HOP\w*)\b/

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

  // What constants say while they are folded holds for every row.
  let standing: Set<string> | undefined = new Set<string>()
  const differs = (reason: string): void =>
    void (standing ? standing.add(reason) : options.onDifference?.(reason))
  const contextOf = (subject: string): Context => ({
    zone,
    differs,
    refuses: (reason) => standing && options.onRefusal?.(subject + reason),
    warns: (reason) => options.onUnsuited?.(mismatch(reason)),
    doubts: (reason) => (differs(reason), options.onUnsuited?.(mismatch(reason))),
  })
  const subjectOf = (node: Expression): string =>
    node.kind === 'call' && /^[A-Z_\d]{2,}$/.test(node.name) && !/^(?:AND|OR|NOT)$/.test(node.name)
      ? `in ${node.name}, `
      : ''

  /** Gives an error from building one node its place in the text. */
  function placed(node: Expression, build: () => Operand): Operand {
    try {
      return build()
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
      throw sqlError(sql, node.at, subjectOf(node) + error.reason, error.hint)
    }
  }

  const compiled = new Map<Expression, Operand>()
  const results = new ResultCache()

  function compile(node: Expression): Operand {
    if (!compiled.has(node)) {
      const operand = compileNode(node)
      const isCached = node !== expression && heightOf(node) > MAX_UNCACHED_HEIGHT
      compiled.set(node, isCached ? results.once(operand) : operand)
    }
    return compiled.get(node)!
  }

  function compileNode(node: Expression): Operand {
    switch (node.kind) {
      case 'literal':
        return { type: node.type, constant: true, evaluate: () => node.value }
      case 'name': {
        const found = scope.resolve(node.name)
        if (found) return found
        if (node.name.toUpperCase() === 'PI')
          return compile({ kind: 'call', at: node.at, name: 'PI', args: [] })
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
      case 'call':
        return call(fieldByField(node))
    }
  }

  function call(node: Call): Operand {
    const forms = functionForms().get(node.name)
    if (!forms) {
      const hint =
        LEFT_OUT.get(node.name) ??
        (AGGREGATES.test(node.name) ? USE_FLINK : didYouMean(node.name, functionForms().keys()))
      throw sqlError(sql, node.at, `Rowtail has no function ${node.name}`, hint)
    }
    const [args, context] = [node.args.map(compile), contextOf(subjectOf(node))]
    tellTraps(node, context)
    const build = (known: readonly Operand[]): Operand => buildCall(forms, known, context)
    if (forms[0]!.takesVariants || args.every(({ type }) => type.kind !== 'VARIANT'))
      return placed(node, () => folded(build(args), args, context))
    return placed(node, () => {
      // A pattern that cannot be translated is refused now, whatever the rows hold.
      try {
        build(
          args.map((arg) =>
            arg.type.kind === 'VARIANT' ? { type: STRING, evaluate: () => null } : arg,
          ),
        )
      } catch (error) {
        if (error instanceof Untranslatable || !(error instanceof RowtailError)) throw error
      }
      return dynamic(args, build, options.onUnsuited, VARIANT, numberModeOf(options) !== undefined)
    })
  }

  function cast(of: Operand, type: SqlType, lenient: boolean): Operand {
    const context = contextOf('in CAST, ')
    if (of.type.kind === 'VARIANT')
      return dynamic(
        [of],
        ([known]) => convert(known!, type, context),
        lenient ? undefined : options.onUnsuited,
        type,
      )
    if (!lenient) return { ...convert(of, type, context), type }
    const { evaluate } = convert({ ...of, constant: false }, type, context)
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

  const own = compile(expression)
  const { type, onDifference } = options
  const wanted = (): Operand =>
    !type ? own : type === BOOLEAN ? { type, evaluate: asCondition(own) } : cast(own, type, false)
  const whole = placed({ kind: 'name', name: '', at: expression.at }, wanted)
  const result = results.root(whole) as Compiled<Input>
  const always = [...standing]
  standing = undefined
  if (!onDifference || always.length === 0) return result
  return {
    ...result,
    evaluate: (input) => (always.forEach((reason) => onDifference(reason)), result.evaluate(input)),
  }
}

type Call = Expression & { kind: 'call' }

/** Two rows that are written out are equal field by field, so that a NULL among them makes it unknown. Flink's `<>` knows no such rule. */
function fieldByField(node: Call): Call {
  const [left, right] = node.args.map((arg) =>
    arg.kind === 'call' && arg.name === 'ROW' ? arg.args : undefined,
  )
  if (node.name !== '=' || !left || left.length !== right?.length) return node
  return {
    ...node,
    name: 'AND',
    args: left.map((arg, at) => ({ ...node, args: [arg, right[at]!] })),
  }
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

function findUnknownFunction(root: Expression): string | undefined {
  const calls = nodesOf(root).filter((node) => node.kind === 'call')
  return calls.find(({ name }) => !functionForms().has(name))?.name
}
