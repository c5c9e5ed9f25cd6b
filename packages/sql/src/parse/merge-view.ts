import { didYouMean, sqlError } from '@rowtail/core/internal'
import { checkHeight, rewrite } from '../expression-graph.js'
import type { Expression, Formula, Select, SelectItem } from '../syntax.js'

/** What Flink calls an item that has no alias. */
export function implicitName({ expression }: Formula, index: number): string {
  return expression.kind === 'name' || expression.kind === 'field'
    ? expression.name
    : `EXPR$${index}`
}

/** Spells out each `*`, and names each item. */
export function namedItems(
  items: readonly SelectItem[],
  columns: readonly string[],
  sql: string,
  at: number,
): { formula: Formula; alias: string }[] {
  return items
    .flatMap((item) =>
      item.formula
        ? item
        : columns.map((name): SelectItem => ({
            formula: { expression: { kind: 'name', at, name }, text: name, sql },
          })),
    )
    .map(({ formula, alias }, index) => ({
      formula: formula!,
      alias: alias ?? implicitName(formula!, index),
    }))
}

/** A query on a view as one on the view's table. The view's items must all have names. */
export function mergeView(outer: Select, view: Select, sql: string, at: number): Select {
  const defined = new Map(view.items.map(({ alias, formula }) => [alias!, formula!.expression]))
  const qualifier = outer.alias ?? outer.from.split('.').at(-1)
  function replace(node: Expression, withNewOperands: () => Expression): Expression {
    const qualified =
      node.kind === 'field' &&
      node.of.kind === 'name' &&
      node.of.name === qualifier &&
      !defined.has(qualifier)
    if (node.kind === 'name' || (node.kind === 'field' && qualified)) {
      if (defined.has(node.name) || /^pi$/i.test(node.name)) return defined.get(node.name) ?? node
      throw sqlError(
        sql,
        node.at,
        `${outer.from || 'the subquery'} has no column '${node.name}'`,
        didYouMean(node.name, defined.keys()),
      )
    }
    return withNewOperands()
  }
  const replaced = (formula: Formula): Formula => ({
    ...formula,
    expression: checkHeight(rewrite(formula.expression, replace)),
  })
  const [first, second] = [view.where, outer.where && replaced(outer.where)]
  const call = (name: string, ...args: Expression[]): Expression => ({
    kind: 'call',
    at,
    name,
    args,
  })
  // The outer condition sees only the rows that the view has.
  const where =
    first && second
      ? {
          sql,
          text: `(${first.text}) AND (${second.text})`,
          expression: checkHeight(
            call('AND', call('IS TRUE', first.expression), second.expression),
          ),
        }
      : (first ?? second)
  const items = namedItems(outer.items, [...defined.keys()], sql, at).map(({ formula, alias }) => ({
    formula: replaced(formula),
    alias,
  }))
  return { ...view, items, where }
}
