// Where Flink's answer depends on how a call is written, and not on its values.
import type { Value } from '@rowtail/core'
import type { Expression } from '../syntax.js'
import { type Context, isApproximate, type Operand } from './operand.js'

const isCall = (node: Expression | undefined, name: string): boolean =>
  node?.kind === 'call' && node.name === name

export function tellTraps({ name, args }: Expression & { kind: 'call' }, context: Context): void {
  if ((name === '=' || name === '<>') && args.every((arg) => isCall(arg, 'TO_DATE')))
    context.differs('Flink may take two equal results of TO_DATE for different')
  if (name === 'POSITION' && isCall(args[0], '[]'))
    context.refuses('an element cannot stand before IN; use LOCATE')
  if (/^(?:FLOOR|CEIL) TO$/.test(name) && isCall(args[0], name))
    context.differs('Flink may round once where a time is rounded twice')
  const [index] = args
  if (name === 'ELT' && index?.kind === 'literal' && Number(index.value) < 0)
    context.refuses(`there is no choice ${Number(index.value)}`)
  // IN is a list of comparisons that share their left side.
  const [first, second] = args.map((arg) => (arg.kind === 'call' ? arg.args[0] : undefined))
  if (
    name === 'OR' &&
    first === second &&
    first?.kind === 'literal' &&
    typeof first.value === 'string'
  )
    context.differs('Flink may cut the items of IN to the length of a literal before it')
}

/** Flink's planner holds a constant as a decimal, which has no -0, and as a value that is never NULL. */
export function folded(result: Operand, args: readonly Operand[], { differs }: Context): Operand {
  if (!result.constant) return result
  const evaluate = (input: never): Value => {
    const value = result.evaluate(input)
    if (value === null && args.every((arg) => arg.evaluate(input) !== null))
      differs('Flink may make up a value for a NULL that comes of constants')
    return value === 0 && isApproximate(result.type) ? 0 : value
  }
  return { ...result, evaluate }
}
