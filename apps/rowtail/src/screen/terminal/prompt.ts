import { safeText } from '@rowtail/core/internal'
import { fit, span, type Text, wrapText } from '../../text/text.js'

export interface PromptOptions {
  readonly label: string
  /** Shown while it is empty. */
  readonly example: string
  readonly text?: string | undefined
  /** Earlier answers, oldest first. `remember` adds to it. */
  readonly history?: string[]
  /** What Tab may complete a word to. */
  readonly words?: () => readonly string[]
}

const MOST_LINES = 6
/** Of a huge paste, only this much on each side of the cursor is laid out. */
const MOST_SHOWN = 2000
const LAST_CHARACTER = /.\p{M}*$/su
const FIRST_CHARACTER = /^.\p{M}*/su

/** Text that the user types, with a cursor and the keys of readline. */
export class Prompt {
  private before: string
  private after = ''
  private killed = ''
  /** How far back in the history it is, and what was typed before going there. */
  private recalled = { steps: 0, draft: '' }
  private choices: readonly string[] = []
  private readonly options: PromptOptions

  constructor(options: PromptOptions) {
    this.options = options
    this.before = options.text ?? ''
  }

  get text(): string {
    return this.before + this.after
  }

  paste(text: string): void {
    this.before += text.replace(/\r\n?/g, '\n')
  }

  remember(): void {
    const { history } = this.options
    if (history && this.text.trim() !== '' && history.at(-1) !== this.text) history.push(this.text)
  }

  press(key: string): void {
    const { before, after } = this
    const left = (pattern: RegExp): number =>
      pattern.exec(before.slice(-MOST_SHOWN))?.[0].length ?? 0
    const right = (pattern: RegExp): number => pattern.exec(after)?.[0].length ?? 0
    const [wordLeft, wordRight] = [
      /[\p{L}\p{N}_]*[^\p{L}\p{N}_]*$/u,
      /^[^\p{L}\p{N}_]*[\p{L}\p{N}_]*/u,
    ]
    this.choices = []
    // prettier-ignore
    switch (key) {
      case '←': case '^B': return this.move(-left(LAST_CHARACTER))
      case '→': case '^F': return this.move(right(FIRST_CHARACTER))
      case 'Alt-b': return this.move(-left(wordLeft))
      case 'Alt-f': return this.move(right(wordRight))
      case 'Home': case '^A': return this.move(-before.length)
      case 'End': case '^E': return this.move(after.length)
      case 'Backspace': return void this.cut(-left(LAST_CHARACTER))
      case 'Delete': case '^D': return void this.cut(right(FIRST_CHARACTER))
      case '^W': return this.kill(-left(/\S*\s*$/))
      case 'Alt-Backspace': return this.kill(-left(wordLeft))
      case 'Alt-d': return this.kill(right(wordRight))
      case '^U': return this.kill(-before.length)
      case '^K': return this.kill(after.length)
      case '^Y': return this.paste(this.killed)
      case '↑': case '^P': return this.recall(1)
      case '↓': case '^N': return this.recall(-1)
      case 'Tab': return this.complete()
      case 'Space': return this.paste(' ')
      default: if ([...key].length === 1) this.paste(key)
    }
  }

  /** The lines around the cursor, after those words that Tab could not choose between. */
  draw(width: number): Text[] {
    const { label, example } = this.options
    const under = FIRST_CHARACTER.exec(this.after)?.[0] ?? ''
    const lines = wrapText(
      [
        span(label, 'cyan'),
        span(safeText(this.before.slice(-MOST_SHOWN))),
        span(safeText(under) || ' ', 'inverse'),
        span(safeText(this.after.slice(under.length, MOST_SHOWN))),
      ],
      width,
    )
    if (this.text === '') return [fit([...lines[0]!, span(` ${example}`, 'dim')], width)]
    const cursor = lines.findIndex((line) => line.some(({ style }) => style === 'inverse'))
    const top = Math.max(0, cursor - MOST_LINES + 1)
    const choices =
      this.choices.length > 1 ? [[span(safeText(this.choices.slice(0, 50).join('  ')), 'dim')]] : []
    return [...choices, ...lines.slice(top, top + MOST_LINES)]
  }

  private move(by: number): void {
    const { text } = this
    const at = this.before.length + by
    ;[this.before, this.after] = [text.slice(0, at), text.slice(at)]
  }

  private cut(by: number): string {
    if (by < 0) this.move(by)
    const gone = this.after.slice(0, Math.abs(by))
    this.after = this.after.slice(gone.length)
    return gone
  }

  private kill(by: number): void {
    this.killed = this.cut(by) || this.killed
  }

  private recall(by: number): void {
    const { history = [] } = this.options
    const steps = this.recalled.steps + by
    if (steps < 0 || steps > history.length) return
    this.recalled = { steps, draft: this.recalled.steps === 0 ? this.text : this.recalled.draft }
    ;[this.before, this.after] = [steps === 0 ? this.recalled.draft : history.at(-steps)!, '']
  }

  /** Extends the word before the cursor as far as its matches agree, one level of a path at a time. */
  private complete(): void {
    const [word] = /(?:[\p{L}\p{N}_.]|`[^`]*(?:`|$))*$/u.exec(this.before.slice(-200))!
    const bare = (text: string): string => text.replaceAll('`', '').toLowerCase()
    const depth = (text: string): number => text.replace(/`[^`]*`?/g, '').split('.').length
    this.choices = (this.options.words?.() ?? []).filter(
      (choice) => bare(choice).startsWith(bare(word)) && depth(choice) === depth(word),
    )
    let shared = this.choices[0] ?? ''
    for (const choice of this.choices)
      while (!choice.startsWith(shared)) shared = shared.slice(0, -1)
    if (bare(shared).length >= bare(word).length)
      this.before = this.before.slice(0, this.before.length - word.length) + shared
  }
}
