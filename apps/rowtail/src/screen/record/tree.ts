import type { SqlType, Value } from '@rowtail/core'
import { isRow, isText, safeText, toHex } from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import { count, counted } from '../../text/count.js'
import { span, type Style, type Text } from '../../text/text.js'
import { valueText } from '../../text/value-text.js'
import type { ByteRange } from './hex-dump.js'

/** How a value is reached from its parent: by a field's name, or by an index or key in brackets. */
export type Step = string | { readonly key: Value }

/** One entry of a page. The nodes stand in one list, each before those inside it. */
export interface TreeNode {
  readonly parent: TreeNode | undefined
  readonly index: number
  readonly depth: number
  /** The index after the last node inside it. */
  end: number
  /** Safe for a terminal, like `text`. */
  readonly name: string
  readonly text: Text
  readonly value?: Value | undefined
  readonly type?: SqlType | undefined
  /** Set where a condition can name it. */
  readonly step?: Step | undefined
  readonly hex?: ByteRange | undefined
  /** For a piece of a long text: the start of the next piece, so that a search sees across the cut. */
  readonly overlap?: string | undefined
  /** Whether it starts folded. */
  readonly closed?: boolean | undefined
}

type Parts = Omit<TreeNode, 'parent' | 'index' | 'depth' | 'end' | 'text'>
type Entry = readonly [name: string, step: Step, value: Value]

/** Longer texts and bytes are cut into pieces, so that only what is in sight is laid out. */
const [TEXT_PIECE, BYTES_PIECE, OVERLAP] = [8000, 1024, 200]

const PLAIN_NAME = /^[a-z]\w*$/

function entriesOf(value: Value | undefined): Entry[] | undefined {
  if (Array.isArray(value))
    return value.map((item: Value, at) => [`[${at + 1}]`, { key: at + 1 }, item])
  if (value instanceof Map) return [...value].map(([key, item]) => [valueText(key), { key }, item])
  return isRow(value)
    ? Object.entries(value).map(([name, item]) => [
        PLAIN_NAME.test(name) ? name : valueText(name),
        name,
        item,
      ])
    : undefined
}

function innerType(type: SqlType | undefined, step: Step): SqlType | undefined {
  if (type?.kind === 'ROW') return type.fields.find(({ name }) => name === step)?.type
  return type?.kind === 'ARRAY' ? type.element : type?.kind === 'MAP' ? type.value : undefined
}

/** Text is in quotes, unless its type says that it is a number or a time. */
function scalarText(value: Value | undefined, type: SqlType | undefined): [string, Style] {
  if (value === undefined) return ['(absent)', 'dim']
  if (value === null) return ['NULL', 'dim']
  if (value instanceof Uint8Array) return [`0x${toHex(value)}`, 'magenta']
  if (typeof value !== 'string') return [valueText(value), 'magenta']
  return type && type.kind !== 'VARIANT' && !isText(type)
    ? [valueText(value), 'magenta']
    : [safeText(stringify(value)), 'green']
}

/** Builds the list of nodes. */
export class TreeBuilder {
  readonly nodes: TreeNode[] = []
  private parent: TreeNode | undefined

  /** Adds a node, and inside it whatever `fill` adds. */
  add(parts: Parts, text: Text, fill?: () => void): void {
    const { nodes, parent } = this
    // There may be a million, which one shape keeps quick to make.
    const { name, value, type, step, hex, overlap, closed } = parts
    const depth = (parent?.depth ?? -1) + 1
    const node = {
      parent,
      index: nodes.length,
      depth,
      end: 0,
      name,
      text,
      value,
      type,
      step,
      hex,
      overlap,
      closed,
    }
    nodes.push((this.parent = node))
    fill?.()
    node.end = nodes.length
    this.parent = parent
  }

  /** `text` must be safe for a terminal. */
  addText(parts: Parts, text: string, style?: Style): void {
    if (text.length <= TEXT_PIECE) return this.add(parts, [span(text, style)])
    this.add(parts, [span(`${count(text.length)} characters as shown`, 'dim')], () => {
      for (let from = 0, to; from < text.length; from = to) {
        to = from + TEXT_PIECE + Number(text.codePointAt(from + TEXT_PIECE - 1)! > 0xffff)
        this.add({ name: '', overlap: text.slice(to, to + OVERLAP) }, [
          span(text.slice(from, to), style),
        ])
      }
    })
  }

  addBytes(bytes: Uint8Array, marked?: number): void {
    for (let from = 0; from < bytes.length; from += BYTES_PIECE)
      this.add({ name: '', hex: { bytes, from, to: from + BYTES_PIECE, marked } }, [])
  }

  /** Adds the fields or items of a value. With `old`, what has changed reads `old → new`. */
  addInside(value: Value, type: SqlType | undefined, old?: Value): void {
    const entries = entriesOf(value)!
    const earlier =
      old === undefined ? undefined : new Map(entriesOf(old)!.map((entry) => [entry[0], entry]))
    for (const [name, step, item] of entries) {
      const parts = { name, step, type: innerType(type, step), value: item }
      if (earlier) this.addChange(parts, earlier.get(name)?.[2])
      else this.addValue(parts)
      earlier?.delete(name)
    }
    for (const [name, step, item] of earlier?.values() ?? [])
      this.addChange({ name, type: innerType(type, step) }, item)
  }

  addValue(parts: Parts, old?: Value): void {
    const { value, type } = parts
    const size = Array.isArray(value)
      ? value.length
      : value instanceof Map
        ? value.size
        : isRow(value)
          ? Object.keys(value).length
          : undefined
    if (size === undefined) return this.addText(parts, ...scalarText(value, type))
    const summary = Array.isArray(value)
      ? `[${counted(size, 'item')}]`
      : `{${counted(size, value instanceof Map ? 'key' : 'field')}}`
    this.add(parts, [span(summary, 'dim')], () => this.addInside(value!, type, old))
  }

  private addChange(parts: Parts, old: Value | undefined): void {
    const { name, value, type } = parts
    const nests = [old, value].map((one) => Array.isArray(one) || one instanceof Map || isRow(one))
    if (nests[0] && nests[1] && Array.isArray(old) === Array.isArray(value))
      return this.addValue(parts, old)
    if (!nests.includes(true)) {
      const [[before], [after]] = [scalarText(old, type), scalarText(value, type)]
      if (before === after) return this.addValue(parts)
      if (before.length + after.length <= TEXT_PIECE)
        return this.add(parts, [span(before, 'dim'), span(' → ', 'yellow'), span(after, 'yellow')])
    }
    this.addValue({ name: `${name} (before)`, type, value: old })
    this.addValue({ ...parts, name: `${name} (after)` })
  }
}
