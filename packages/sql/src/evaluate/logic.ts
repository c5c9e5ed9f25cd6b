import type { SqlType, Value } from '@rowtail/core'
import { formatShape } from '@rowtail/core/internal'
import { type Declaration, special } from '../functions/declare.js'
import { convert, unify } from './convert.js'
import { BOOLEAN, type Builder, type Context, mismatch, type Operand } from './operand.js'

/** An operand as a condition. A VARIANT that is not a boolean is unknown. */
export function asCondition(operand: Operand): Operand['evaluate'] {
  const { type, evaluate } = operand
  if (type.kind === 'BOOLEAN' || type.kind === 'NULL') return evaluate
  if (type.kind !== 'VARIANT') throw mismatch(`expected a condition, found ${formatShape(type)}`)
  return (input) => {
    const value = evaluate(input)
    return typeof value === 'boolean' ? value : null
  }
}

/** AND and OR: one `decisive` value settles it, and otherwise an unknown makes it unknown. */
function connective(decisive: boolean): Builder {
  return (args) => {
    const conditions = args.map(asCondition)
    return {
      type: BOOLEAN,
      evaluate(input) {
        let result: Value = !decisive
        for (const condition of conditions) {
          const value = condition(input)
          if (value === decisive) return decisive
          if (value === null) result = null
        }
        return result
      },
    }
  }
}

const test =
  (prepare: (arg: Operand) => Operand['evaluate'], judge: (value: Value) => Value): Builder =>
  ([arg]) => {
    const evaluate = prepare(arg!)
    return { type: BOOLEAN, evaluate: (input) => judge(evaluate(input)) }
  }

/** An operand that gives one of several results, and evaluates no other. */
function choice(
  given: readonly Operand[],
  context: Context,
  choose: (results: readonly Operand[], input: never) => Operand | undefined,
  rules?: 'planner',
): Operand {
  const results = unify(given, context, rules)
  let chosen: SqlType | undefined
  return {
    type: results[0]!.type,
    lastType: () => chosen,
    evaluate(input) {
      const index = results.indexOf(choose(results, input)!)
      const value = index < 0 ? null : results[index]!.evaluate(input)
      const source = given[index]
      chosen = source?.type.kind === 'VARIANT' ? source.lastType?.() : source?.type
      return value
    },
  }
}

function cases(args: readonly Operand[], context: Context, rules?: 'planner'): Operand {
  const conditions = args.filter((_, i) => i % 2 === 0 && i < args.length - 1).map(asCondition)
  const results = args.filter((_, i) => i % 2 === 1 || i === args.length - 1)
  return choice(
    results,
    context,
    (unified, input) => unified.at(conditions.findIndex((holds) => holds(input) === true))!,
    rules,
  )
}

const coalesce: Builder = (args, context) =>
  choice(args, context, (unified, input) => unified.find((arg) => arg.evaluate(input) !== null))

const ifElse: Builder = ([condition, yes, no], context) => {
  const kinds = [yes!, no!].map(({ type }) => type.kind)
  if (kinds.some((kind) => /^(?:NULL|ROW|ARRAY|MAP)$/.test(kind)))
    context.refuses('it takes no bare NULL, and no collection; use CASE')
  // Of two timestamps, the first one's precision holds.
  const alike = kinds[0] === kinds[1] && kinds[0]!.startsWith('TIMESTAMP')
  return cases([condition!, yes!, alike ? convert(no!, yes!.type, context) : no!], context)
}

/** These look at NULL themselves and skip what they do not need, so they take their arguments unevaluated. */
// prettier-ignore
export const logic: readonly Declaration[] = Object.entries<Builder>({
  'AND(T...): BOOLEAN': connective(false),
  'OR(T...): BOOLEAN': connective(true),
  'NOT(T): BOOLEAN': test(asCondition, (value) => (value === null ? null : !value)),
  'IS NULL(T): BOOLEAN': test((arg) => arg.evaluate, (value) => value === null),
  'IS TRUE(T): BOOLEAN': test(asCondition, (value) => value === true),
  'IS FALSE(T): BOOLEAN': test(asCondition, (value) => value === false),
  'CASE(T...): T': (args, context) => cases(args, context, 'planner'),
  'IF(T, T, T): T': ifElse,
  'COALESCE|IFNULL(T, T...): T': coalesce,
  'NVL(T, T...): T': (args, context) => (context.refuses('there is no such function; use IFNULL'), coalesce(args, context)),
}).map(([signature, build]) => special(signature, (args, context) => ({ ...build(args, context), constant: args.every((arg) => arg.constant) }), true))
