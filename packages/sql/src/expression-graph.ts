// An expression is a graph, and not a tree. `a BETWEEN b AND c` holds `a` twice, and so does a query that
// uses a view's column twice. A walk that followed every path would double its work with each such level,
// so these visit each node once.
import { limits, RowtailError } from '@rowtail/core'
import type { Expression } from './syntax.js'

/** A chain such as `a + b + c` adds to what brackets and views nest. Much more would overflow the stack. */
const MAX_HEIGHT = 2 * limits.nesting

function operandsOf(node: Expression): readonly Expression[] {
  if (node.kind === 'call') return node.args
  return 'of' in node ? [node.of] : []
}

/** The distinct nodes of an expression, from left to right. It does not look inside one that `isLeaf` accepts. */
export function nodesOf(root: Expression, isLeaf?: (node: Expression) => boolean): Expression[] {
  const seen = new Set<Expression>()
  function visit(node: Expression): void {
    if (seen.has(node)) return
    seen.add(node)
    if (!isLeaf?.(node)) for (const operand of operandsOf(node)) visit(operand)
  }
  visit(root)
  return [...seen]
}

/**
 * Rewrites an expression, and keeps what it shares shared. `change` gives each node's replacement. It may
 * call `withNewOperands`, which gives the node with its operands rewritten.
 */
export function rewrite(
  root: Expression,
  change: (node: Expression, withNewOperands: () => Expression) => Expression,
): Expression {
  const done = new Map<Expression, Expression>()
  function withNewOperands(node: Expression): Expression {
    if (node.kind === 'call') return { ...node, args: node.args.map(visit) }
    return 'of' in node ? { ...node, of: visit(node.of) } : node
  }
  function visit(node: Expression): Expression {
    if (!done.has(node))
      done.set(
        node,
        change(node, () => withNewOperands(node)),
      )
    return done.get(node)!
  }
  return visit(root)
}

const heights = new WeakMap<Expression, number>()

/** How many nodes the longest path from this one has. It throws for a height over the limit. */
export function heightOf(node: Expression, depth: number = 0): number {
  let height = heights.get(node)
  if (height === undefined && depth < MAX_HEIGHT) {
    height = 1
    for (const operand of operandsOf(node))
      height = Math.max(height, heightOf(operand, depth + 1) + 1)
    heights.set(node, height)
  }
  if (height !== undefined && depth + height <= MAX_HEIGHT) return height
  const reason = `an expression, with those of its views, is deeper than the limit of ${MAX_HEIGHT} operations`
  throw new RowtailError('LIMIT_EXCEEDED', reason, { position: node.at })
}

/** Gives the expression, unless it is too deep. */
export function checkHeight(node: Expression): Expression {
  heightOf(node)
  return node
}
