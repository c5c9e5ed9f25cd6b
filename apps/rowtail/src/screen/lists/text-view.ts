import { span, type Text } from '../../text/text.js'
import type { Drawing, Navigator, View } from '../app/view.js'
import type { Workspace } from '../app/workspace.js'
import { actionFor } from '../help/keys.js'
import { clamp, distance } from '../state/scroller.js'
import { hints, titleText } from '../viewer/status.js'

/** A page that only scrolls. */
export class TextView implements View {
  readonly typing = false
  readonly workspace: Workspace | undefined
  readonly setShown: (shown: boolean) => void
  private readonly app: Navigator
  private readonly title: string
  private readonly lines: (width: number) => readonly Text[]
  private top = 0
  private height = 1

  constructor(
    app: Navigator,
    workspace: Workspace | undefined,
    title: string,
    lines: (width: number) => readonly Text[],
    setShown: (shown: boolean) => void = () => {},
  ) {
    this.app = app
    this.workspace = workspace
    this.title = title
    this.lines = lines
    this.setShown = setShown
  }

  press(key: string): void {
    const action = actionFor(key)
    const by = action && distance(action === 'pause' ? 'pageDown' : action, this.height)
    if (by !== undefined) this.top = clamp(this.top + by, 0, Number.MAX_SAFE_INTEGER)
    else if (action === 'quit') this.app.quit()
    else if (action === 'back' || action === 'open' || action === 'help' || action === 'left')
      this.app.back()
  }

  paste(): void {}

  footer(): Text[] {
    return [
      hints([
        ['↑↓', 'scroll'],
        ['Esc', 'back'],
        ['q', 'quit'],
      ]),
    ]
  }

  draw(width: number, height: number): Drawing {
    const lines = this.lines(width)
    this.height = height
    this.top = clamp(this.top, 0, lines.length - height)
    return {
      title: titleText(this.title, []),
      heading: [],
      body: lines.slice(this.top, this.top + height),
      status: [span(this.top + height < lines.length ? 'more ↓' : '', 'dim')],
    }
  }
}
