import { Box, Text, useStdout } from 'ink'
import type { ReactElement } from 'react'
import { paint } from '../../text/text.js'
import type { ScreenModel } from './screen-model.js'

interface ScreenProps {
  readonly model: ScreenModel
  readonly colour: boolean
}

/** Draws a model's lines, one `Text` each. */
export function Screen({ model, colour }: ScreenProps): ReactElement {
  const { stdout } = useStdout()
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
