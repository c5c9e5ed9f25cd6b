import { Box, Text, useApp, useStdout } from 'ink'
import { type ReactElement, useEffect, useReducer } from 'react'
import { paint } from '../../text/text.js'
import type { ScreenModel } from './screen-model.js'
import { useKeys } from './use-keys.js'

interface ScreenProps {
  readonly model: ScreenModel
  readonly colour: boolean
  /** Hands over a function that draws the model again. */
  readonly onReady: (redraw: () => void) => void
}

/** Draws a model's lines, one `Text` each, and gives it the keys. */
export function Screen({ model, colour, onReady }: ScreenProps): ReactElement {
  const { stdout } = useStdout()
  const { exit } = useApp()
  const [, redraw] = useReducer((frame: number) => frame + 1, 0)
  useEffect(() => onReady(redraw), [onReady])
  useKeys((keys) => (keys.some((key) => model.press(key) === 'quit') ? exit() : redraw()))

  // Ink clears the whole terminal for each frame that fills it, so the last row stays empty.
  const lines = model.draw(stdout.columns || 80, (stdout.rows || 24) - 1)
  return (
    <Box flexDirection="column">
      {lines.map((line, index) => (
        <Text key={index} wrap="truncate">
          {paint(line, colour)}
        </Text>
      ))}
    </Box>
  )
}
