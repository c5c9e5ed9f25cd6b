import type { Style, Text } from '../../text/text.js'
import type { Query } from '../state/running-query.js'
import type { Workspace } from './workspace.js'

/** What a view shows between the cluster's name and its own footer. */
export interface Drawing {
  readonly title: Text
  /** Stands at the right of the title. */
  readonly badge?: Text
  readonly heading: Text
  readonly body: readonly Text[]
  readonly status: Text
}

/** One place in the app: a list, a topic's records or a page. */
export interface View {
  /** Where it looks. A file has no cluster. */
  readonly workspace: Workspace | undefined
  /** Whether keys are being taken as text. */
  readonly typing: boolean
  press(key: string): void
  paste(text: string): void
  /** The last lines: a prompt, a problem or hints. */
  footer(width: number): Text[]
  /** `height` is the body's. */
  draw(width: number, height: number): Drawing
  /** It works and asks the cluster only while it is shown. */
  setShown(shown: boolean): void
}

/** What a view may ask of the app. */
export interface Navigator {
  /** There is something new to show. */
  changed(this: void, atOnce?: boolean): void
  /** Shows a message until the next key. */
  say(this: void, text: string, style: Style): void
  complain(this: void, error: unknown): void
  /** A prompt's earlier answers. */
  history(prompt: string): string[]
  /** Whether there is a view to go back to. */
  readonly canGoBack: boolean
  /** How many of a cluster's topics are open. */
  countOpen(workspace: Workspace | undefined): number
  push(view: View): void
  back(): void
  quit(): void
  showTopics(workspace: Workspace): void
  /** Returns to a topic as it was left. With `at` it opens the record there instead. */
  showTopic(workspace: Workspace, topic: string, at?: Query['jump']): void
  showNextTopic(): void
}
