import { message, paragraphs, type Text } from '../../text/text.js'
import type { Drawing, Navigator, View } from '../app/view.js'
import type { Workspace } from '../app/workspace.js'
import { helpPage } from '../help/keys.js'
import { hints, type Hints } from '../viewer/status.js'
import { FilteredList, type Listed } from './filtered-list.js'
import { TextView } from './text-view.js'

/** A view that is a list. Letters narrow it, so its commands are other keys. */
export abstract class ListView<Item extends Listed> implements View {
  readonly typing = true
  readonly workspace: Workspace | undefined
  protected readonly app: Navigator
  protected readonly list: FilteredList<Item>

  constructor(app: Navigator, workspace: Workspace | undefined, example: string) {
    this.app = app
    this.workspace = workspace
    this.list = new FilteredList(example)
  }

  abstract draw(width: number, height: number): Drawing
  abstract setShown(shown: boolean): void
  /** Its own keys, with what each does. */
  protected abstract commands(): Readonly<
    Record<string, readonly [meaning: string, run: () => void]>
  >
  /** What is wrong, a line each. */
  protected abstract problems(): readonly string[]

  press(key: string): void {
    const { app, list } = this
    const command = this.commands()[key]
    if (command) command[1]()
    else if (key === '?')
      app.push(new TextView(app, this.workspace, 'Keys', () => helpPage('list')))
    else if (key !== 'Esc') list.press(key)
    else if (list.isNarrowed) list.clear()
    else if (app.canGoBack) app.back()
    else app.quit()
  }

  paste(text: string): void {
    this.list.paste(text)
  }

  footer(width: number): Text[] {
    const own: Hints = Object.entries(this.commands()).map(([key, [meaning]]) => [key, meaning])
    const escape = this.list.isNarrowed ? 'clear' : this.app.canGoBack ? 'back' : 'quit'
    return [
      ...this.problems()
        .slice(0, 3)
        .flatMap((problem) => message(problem, width, 'red')),
      hints([['↑↓', 'move'], ...own, ['Esc', escape], ['?', 'keys'], ['^C', 'quit']]),
    ]
  }

  /** `none` says why the list has no item at all. */
  protected body(
    width: number,
    height: number,
    none: string,
    lineOf: (item: Item) => Text,
  ): Text[] {
    const lines = this.list.body(height, width, lineOf)
    return lines.length > 0
      ? lines
      : paragraphs([this.list.all.length > 0 ? 'Nothing matches.' : none], width, 'dim')
  }
}
