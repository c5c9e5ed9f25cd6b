import { fit, highlight, join, span, type Text } from '../../text/text.js'
import { actionFor } from '../help/keys.js'
import { clamp, distance } from '../state/scroller.js'
import { Prompt } from '../terminal/prompt.js'

/** An item of a list. Its `id` is what the filter looks in, and keeps it selected while the list changes. */
export interface Listed {
  readonly id: string
}

/** A list that narrows as the user types. */
export class FilteredList<Item extends Listed> {
  all: readonly Item[] = []
  matches: readonly Item[] = []
  private readonly example: string
  private prompt: Prompt
  private index = 0
  private top = 0
  private height = 1

  constructor(example: string) {
    this.example = example
    this.prompt = this.freshPrompt()
  }

  get selected(): Item | undefined {
    return this.matches[this.index]
  }

  get isNarrowed(): boolean {
    return this.prompt.text !== ''
  }

  /** The items that `body` last drew. */
  get visible(): readonly Item[] {
    return this.matches.slice(this.top, this.top + this.height)
  }

  set(items: readonly Item[]): void {
    this.all = items
    this.narrow(this.selected?.id)
  }

  select(id: string): void {
    this.narrow(id)
  }

  clear(): void {
    this.prompt = this.freshPrompt()
    this.narrow(this.selected?.id)
  }

  press(key: string): void {
    const move = { '^P': '↑', '^N': '↓' }[key] ?? (/^(?:[↑↓]|Pg..|Home|End)$/.test(key) && key)
    if (move)
      this.index = clamp(
        this.index + distance(actionFor(move)!, this.height)!,
        0,
        this.matches.length - 1,
      )
    else if (key !== '/' || this.isNarrowed) this.edit(() => this.prompt.press(key))
  }

  paste(text: string): void {
    this.edit(() => this.prompt.paste(text.trim()))
  }

  filterLine(width: number): Text {
    return this.prompt.draw(width).at(-1)!
  }

  body(height: number, width: number, lineOf: (item: Item) => Text): Text[] {
    this.height = height
    this.top = clamp(
      clamp(this.top, this.index - height + 1, this.index),
      0,
      this.matches.length - height,
    )
    return this.visible.map((item) =>
      item === this.selected ? highlight(fit(lineOf(item), width)) : lineOf(item),
    )
  }

  private freshPrompt(): Prompt {
    return new Prompt({ label: 'filter: ', example: this.example })
  }

  private edit(change: () => void): void {
    const before = this.prompt.text
    change()
    // A name that is typed in full is the one that is meant.
    if (this.prompt.text !== before)
      this.narrow(this.isNarrowed ? this.prompt.text.trim() : this.selected?.id)
  }

  private narrow(wanted: string | undefined): void {
    const words = this.prompt.text.toLowerCase().split(/\s+/)
    this.matches = this.all.filter(({ id }) =>
      words.every((word) => id.toLowerCase().includes(word)),
    )
    this.index = Math.max(
      0,
      this.matches.findIndex(({ id }) => id === wanted),
    )
  }
}

/** One line of cells. A negative width puts its cell to the right. */
export function listLine(cells: readonly Text[], widths: readonly number[]): Text {
  const fitted = cells.map((cell, at) =>
    fit(cell, Math.abs(widths[at]!), widths[at]! < 0 ? 'right' : 'left'),
  )
  return [span(' '), ...join(fitted, span('  '))]
}

export function listHeading(titles: readonly string[], widths: readonly number[]): Text {
  return listLine(
    titles.map((title) => [span(title, 'dim')]),
    widths,
  )
}
