import type { Text } from '../../text/text.js'

/** A screen's state and behaviour, with no terminal in it. */
export interface ScreenModel {
  /** Whether keys are being taken as text. */
  readonly typing: boolean
  /** Takes one key, named as on the help page: `j`, `Enter`, `^C`. */
  press(key: string): 'quit' | undefined
  paste(text: string): void
  /** Gives `height` lines, each `width` cells wide. */
  draw(width: number, height: number): Text[]
}
