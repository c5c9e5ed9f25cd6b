import { encodeUtf8 } from '@rowtail/core'
import { safeText, toHex, decodeUtf8 } from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import { count } from '../../text/count.js'
import { span, type Text } from '../../text/text.js'
import type { Action } from '../help/keys.js'
import type { Line } from '../state/line.js'
import { distance } from '../state/scroller.js'
import { METADATA, recordTree } from './record-tree.js'
import { TreePane } from './tree-pane.js'
import type { TreeNode } from './tree.js'

/** One record as a tree. It keeps its folds and its place from one record to the next. */
export class RecordPage {
  line: Line
  readonly pane: TreePane
  private sought = ''

  constructor(line: Line) {
    this.line = line
    this.pane = new TreePane(recordTree(line))
  }

  /** The node under the cursor. For a piece of a long value, it is the whole. */
  get node(): TreeNode {
    const { selected } = this.pane
    return selected.name === '' && selected.value === undefined ? selected.parent! : selected
  }

  get isOnKey(): boolean {
    let { node } = this
    while (node.depth > 1) node = node.parent!
    return node.parent
      ? node.parent.name === METADATA && node.name === 'key'
      : node.name.startsWith('Key')
  }

  /** The value under the cursor: text as it is, other bytes in hex, and the rest as JSON. */
  get content(): Uint8Array | undefined {
    const { value } = this.node
    if (value === undefined) return undefined
    if (value instanceof Uint8Array) return encodeUtf8(decodeUtf8(value) ?? toHex(value))
    return Buffer.from(typeof value === 'string' ? value : stringify(value))
  }

  show(line: Line): void {
    if (line.decoded === this.line.decoded && line.row === this.line.row) return
    this.pane.replace(recordTree((this.line = line)))
  }

  search(text: string): void {
    this.pane.search((this.sought = safeText(text)))
  }

  /** Gives whether the action is one that it takes. */
  press(action: Action, height: number): boolean {
    const { pane } = this
    const by = distance(action, height)
    if (by !== undefined) pane.move(by)
    else if (action === 'pause') pane.toggle()
    else if (action === 'foldAll' || action === 'unfoldAll') pane.foldAll(action === 'foldAll')
    else if (action === 'nextMatch' || action === 'previousMatch')
      pane.nextMatch(action === 'nextMatch' ? 1 : -1)
    else return false
    return true
  }

  /** The way to the cursor, and how the search stands. */
  status(): [left: Text, right: Text] {
    const { matches, selected, share } = this.pane
    const names: string[] = []
    for (let node = this.node; node.parent; node = node.parent)
      names.unshift(node.name.slice(0, 100))
    const at = matches.indexOf(selected)
    const found =
      matches.length === 0
        ? span(`no match for ${this.sought.slice(0, 30)}  `, 'red')
        : span(`${at < 0 ? '' : `${count(at + 1)} of `}${count(matches.length)} found  `, 'yellow')
    return [
      [span(names.filter(Boolean).join('.').replaceAll('.[', '['), 'dim')],
      [...(this.sought === '' ? [] : [found]), span(`${Math.floor(share * 100)}%`, 'dim')],
    ]
  }
}
