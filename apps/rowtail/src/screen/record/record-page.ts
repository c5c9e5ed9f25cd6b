import { encodeUtf8 } from '@rowtail/core'
import { safeText, toHex, decodeUtf8 } from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import { count } from '../../text/count.js'
import { span, type Text } from '../../text/text.js'
import type { Action } from '../help/keys.js'
import type { Line } from '../state/line.js'
import { distance } from '../state/scroller.js'
import { METADATA, recordTree } from './record-tree.js'
import { SchemaSubjects } from './schema-subjects.js'
import { TreePane } from './tree-pane.js'
import type { TreeNode } from './tree.js'

/** One record as a tree. It keeps its folds and its place from one record to the next. */
export class RecordPage {
  line: Line
  readonly pane: TreePane
  private sought = ''

  private readonly subjects: SchemaSubjects
  /** What the page now says of its schema's subjects, which changes when the registry answers. */
  private subjectsShown: string | undefined

  constructor(line: Line, subjects: SchemaSubjects = new SchemaSubjects(() => {})) {
    this.line = line
    this.subjects = subjects
    this.subjectsShown = this.subjectsOf(line)
    this.pane = new TreePane(recordTree(line, this.subjectsShown))
  }

  private subjectsOf({ decoded }: Line): string | undefined {
    const schema = decoded.message?.schema
    return schema && this.subjects.describe(schema.registered)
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
    const subjects = this.subjectsOf(line)
    const isSameLine = line.decoded === this.line.decoded && line.row === this.line.row
    if (isSameLine && subjects === this.subjectsShown) return
    this.line = line
    this.subjectsShown = subjects
    this.pane.replace(recordTree(line, subjects))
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
