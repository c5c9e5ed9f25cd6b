import type { Text } from '../../text/text.js'

/** A screen's state and behaviour, with no terminal in it. */
export interface ScreenModel {
  /** Takes one key, named as on the help page: `j`, `Enter`, `^C`. */
  press(key: string): 'quit' | undefined
  /** Gives `height` lines, each `width` cells wide. */
  draw(width: number, height: number): Text[]
}
