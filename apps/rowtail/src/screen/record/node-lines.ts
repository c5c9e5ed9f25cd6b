import { formatType } from '@rowtail/core'
import { safeText } from '@rowtail/core/internal'
import { type Span, span, type Text, widthOf, wrap, wrapText } from '../../text/text.js'
import { hexDump } from './hex-dump.js'
import type { TreeNode } from './tree.js'

/** How wide the names and the types of some siblings are. */
export type Alignment = readonly [name: number, type: number]

const [WIDEST_NAME, WIDEST_TYPE, MOST_MEASURED] = [28, 18, 500]

/** A container's type is told by what is inside it. */
function typeText({ type }: TreeNode): string {
  if (!type || type.kind === 'VARIANT') return ''
  return 'fields' in type || 'element' in type || 'value' in type
    ? type.kind
    : safeText(formatType(type))
}

export function alignmentIn(nodes: readonly TreeNode[], parent: TreeNode): Alignment {
  let [name, type] = [0, 0]
  for (
    let at = parent.index + 1, seen = 0;
    at < parent.end && seen++ < MOST_MEASURED;
    at = nodes[at]!.end
  ) {
    name = Math.max(name, Math.min(WIDEST_NAME, widthOf(nodes[at]!.name.slice(0, WIDEST_NAME))))
    type = Math.max(type, Math.min(WIDEST_TYPE, typeText(nodes[at]!).length))
  }
  return [name, type]
}

function marked(parts: Text, sought: RegExp | undefined): Span[] {
  return parts.flatMap((part) =>
    sought
      ? part.text.split(sought).map((text, at) => span(text, at % 2 === 1 ? 'inverse' : part.style))
      : part,
  )
}

/** A node's own lines. `sought` has one group, and what it matches stands out. */
export function nodeLines(
  node: TreeNode,
  folded: boolean,
  [names, types]: Alignment,
  width: number,
  sought?: RegExp,
): Text[] {
  if (node.hex) return hexDump(node.hex, width)
  const indent = Math.min(node.depth * 2, Math.floor(width / 3))
  const sign = node.end === node.index + 1 ? '  ' : folded ? '▸ ' : '▾ '
  const lead = [span(' '.repeat(indent)), span(sign, 'dim')]
  if (node.depth === 0) return [[...lead, span(node.name, 'bold')]]
  if (node.name === '' && node.overlap === undefined)
    return wrap(node.text[0]!.text, width - indent - 2).map((line) => [
      ...lead,
      ...marked([span(line, node.text[0]!.style)], sought),
    ])
  const gap = (text: string, cells: number): Span =>
    span(' '.repeat(cells && Math.max(0, cells - widthOf(text)) + 2))
  const type = typeText(node)
  const label = [
    ...lead,
    ...marked([span(node.name, 'cyan')], sought),
    gap(node.name, names),
    span(type, 'dim'),
    gap(type, types),
  ]
  const hang = widthOf(label) <= width * 0.6 ? widthOf(label) : indent + 4
  return wrapText([...label, ...marked(node.text, sought)], width, hang)
}
