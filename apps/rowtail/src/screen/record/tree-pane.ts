import { fit, highlight, type Text } from '../../text/text.js'
import { type Alignment, alignmentIn, nodeLines } from './node-lines.js'
import type { TreeNode } from './tree.js'

/** One line of one node. */
interface Place {
  readonly node: TreeNode
  readonly line: number
}

const MOST_CACHED = 1000

/** The names that lead to a node, which find its twin in the next record. */
function pathOf(node: TreeNode): string[] {
  return node.parent
    ? [...pathOf(node.parent), node.name]
    : [node.name.replace(/^Update$|^Row.*/, 'Row').replace(/ \(.*/, '')]
}

/** A cursor in a tree that folds and can be searched. It lays out only the nodes that it passes. */
export class TreePane {
  /** The nodes that hold what is sought. */
  matches: readonly TreeNode[] = []
  private nodes: readonly TreeNode[]
  private cursor: Place
  private top: Place
  private width = 80
  private sought: RegExp | undefined
  /** Whether containers are folded, but for those that were toggled since. */
  private allFolded = false
  private toggled = new Set<TreeNode>()
  private readonly cache = new Map<TreeNode, Text[]>()
  private readonly alignments = new WeakMap<TreeNode, Alignment>()

  constructor(nodes: readonly TreeNode[]) {
    this.nodes = nodes
    this.cursor = this.top = { node: nodes[0]!, line: 0 }
  }

  get selected(): TreeNode {
    return this.cursor.node
  }

  /** How far down the cursor is, from 0 to 1. */
  get share(): number {
    return this.step(this.cursor, 1) ? this.selected.index / this.nodes.length : 1
  }

  /** Shows another record, with the same folds, the same search, and the cursor on the same field. */
  replace(nodes: readonly TreeNode[]): void {
    const twin = (node: TreeNode, exact: boolean): TreeNode | undefined => {
      let found: TreeNode | undefined
      for (const [depth, name] of pathOf(node).entries()) {
        let at = (found?.index ?? -1) + 1
        const end = found?.end ?? nodes.length
        while (at < end && (depth === 0 ? pathOf(nodes[at]!)[0] : nodes[at]!.name) !== name)
          at = nodes[at]!.end
        if (at === end) return exact ? undefined : found
        found = nodes[at]
      }
      return found
    }
    // What is wrong with a record stands first, and must not be missed.
    const isSound = pathOf(nodes[0]!)[0] === 'Row'
    const [cursor, top] = [this.selected, this.top.node].map(
      (node) => (isSound && twin(node, false)) || nodes[0]!,
    )
    this.toggled = new Set([...this.toggled].flatMap((node) => twin(node, true) ?? []))
    this.nodes = nodes
    this.matches = this.findAll()
    this.top = { node: top!, line: 0 }
    this.refold({ node: cursor!, line: 0 })
  }

  move(by: number): void {
    if (Math.abs(by) === Infinity) {
      const node = by < 0 ? this.nodes[0]! : this.shownFor(this.nodes.at(-1)!)
      this.cursor = { node, line: by < 0 ? 0 : this.linesOf(node).length - 1 }
      return
    }
    this.cursor = this.walk(this.cursor, by)
    if (Math.abs(by) > 1) this.top = this.walk(this.top, by)
  }

  /** On a plain value it folds what holds that. */
  toggle(): void {
    const { selected } = this
    const node = selected.end > selected.index + 1 ? selected : (selected.parent ?? selected)
    if (!this.toggled.delete(node)) this.toggled.add(node)
    this.refold({ node, line: 0 })
  }

  foldAll(folded: boolean): void {
    this.allFolded = folded
    this.toggled.clear()
    this.refold(this.cursor)
  }

  /** Looks for text in names and values, in any letter case, and moves to the first match from the cursor on. */
  search(text: string): void {
    this.sought =
      text === ''
        ? undefined
        : new RegExp(`(${text.replace(/[$()*+./?[\\\]^{|}]/g, '\\$&')})`, 'iu')
    this.matches = this.findAll()
    this.cache.clear()
    this.nextMatch(1, true)
  }

  /** It unfolds what hides the match, and goes round at the ends. */
  nextMatch(by: 1 | -1, orHere = false): void {
    const { matches, cursor } = this
    const linesIn = (node: TreeNode): number[] => {
      const lines = this.linesOf(node)
      const hits = lines.flatMap((line, at) =>
        line.some(({ style }) => style === 'inverse') ? at : [],
      )
      return hits.length > 0 ? hits : [lines.length - 1]
    }
    const pick = <T>(items: readonly T[], isBeyond: (item: T) => boolean): T | undefined =>
      by > 0 ? items.find(isBeyond) : items.findLast(isBeyond)
    const own = matches.includes(cursor.node) ? linesIn(cursor.node) : []
    const line = pick(own, (at) => (at - cursor.line) * by >= Number(!orHere))
    if (line !== undefined) return void (this.cursor = { node: cursor.node, line })
    const node =
      pick(matches, ({ index }) => (index - cursor.node.index) * by > 0) ??
      pick(matches, () => true)
    if (!node) return
    for (let { parent } = node; parent; { parent } = parent)
      if (this.isFolded(parent) && !this.toggled.delete(parent)) this.toggled.add(parent)
    this.cache.clear()
    this.cursor = { node, line: pick(linesIn(node), () => true)! }
  }

  draw(width: number, height: number): Text[] {
    if (width !== this.width) {
      this.width = width
      this.refold({ node: this.selected, line: 0 })
    }
    const isCursor = ({ node, line }: Place): boolean =>
      node === this.cursor.node && line === this.cursor.line
    let places = this.run(this.top, height)
    if (!places.some(isCursor)) {
      const isNext = isCursor(this.walk(places.at(-1)!, 1))
      const isPrevious = isCursor(this.walk(this.top, -1))
      // A far move leaves some of what comes before in sight.
      places = this.run(
        this.walk(this.cursor, isPrevious ? 0 : isNext ? 1 - height : -Math.floor(height / 3)),
        height,
      )
    }
    if (places.length < height)
      places = this.run(this.walk(places[0]!, places.length - height), height)
    this.top = places[0]!
    return places.map((place) => {
      const text = this.linesOf(place.node)[place.line]!
      return isCursor(place) ? highlight(fit(text, width)) : text
    })
  }

  private findAll(): TreeNode[] {
    const { sought } = this
    if (!sought) return []
    return this.nodes.filter(({ depth, name, text, overlap = '' }) => {
      const own = text.reduce((all, part) => all + part.text, '')
      return (
        depth > 0 &&
        (sought.test(name) || (sought.exec(own + overlap)?.index ?? Infinity) < own.length)
      )
    })
  }

  private isFolded(node: TreeNode): boolean {
    return (node.closed === true || (this.allFolded && node.depth > 0)) !== this.toggled.has(node)
  }

  /** The node itself, or the outermost folded one that hides it. */
  private shownFor(node: TreeNode): TreeNode {
    let shown = node
    for (let { parent } = node; parent; { parent } = parent)
      if (this.isFolded(parent)) shown = parent
    return shown
  }

  private refold(cursor: Place): void {
    this.cache.clear()
    const visible = ({ node, line }: Place): Place => {
      const shown = this.shownFor(node)
      return {
        node: shown,
        line: shown === node ? Math.min(line, this.linesOf(node).length - 1) : 0,
      }
    }
    ;[this.cursor, this.top] = [visible(cursor), visible(this.top)]
  }

  private linesOf(node: TreeNode): Text[] {
    const { cache, alignments } = this
    if (cache.size > MOST_CACHED) cache.clear()
    if (!cache.has(node)) {
      const { parent = node } = node
      if (!alignments.has(parent)) alignments.set(parent, alignmentIn(this.nodes, parent))
      cache.set(
        node,
        nodeLines(node, this.isFolded(node), alignments.get(parent)!, this.width, this.sought),
      )
    }
    return cache.get(node)!
  }

  private step({ node, line }: Place, by: 1 | -1): Place | undefined {
    if (this.linesOf(node)[line + by]) return { node, line: line + by }
    const next = this.nodes[by > 0 && this.isFolded(node) ? node.end : node.index + by]
    if (!next) return undefined
    const shown = this.shownFor(next)
    return { node: shown, line: by > 0 ? 0 : this.linesOf(shown).length - 1 }
  }

  private walk(from: Place, by: number): Place {
    let place = from
    for (let left = Math.abs(by); left > 0; left--)
      place = this.step(place, by < 0 ? -1 : 1) ?? place
    return place
  }

  private run(from: Place, most: number): Place[] {
    const places: Place[] = []
    for (
      let place: Place | undefined = from;
      place && places.length < most;
      place = this.step(place, 1)
    )
      places.push(place)
    return places
  }
}
