import { render } from 'ink'
import { Screen } from './screen.js'
import type { ScreenModel } from './screen-model.js'

const ENTER_SCREEN = '\x1b[?1049h\x1b[H'
const LEAVE_SCREEN = '\x1b[?1049l\x1b[?25h'
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** Records redraw the screen at most this often, in milliseconds. Keys redraw it at once. */
const FRAME_INTERVAL = 150

/** Shows a model on the alternate screen until it quits, and leaves the terminal as it was. */
export async function runScreen<Model extends ScreenModel>(
  create: (onChange: () => void) => Model,
): Promise<Model> {
  const { stdout } = process
  let redraw = (): void => {}
  let timer: NodeJS.Timeout | undefined
  const model = create(() => {
    timer ??= setTimeout(() => {
      timer = undefined
      redraw()
    }, FRAME_INTERVAL).unref()
  })

  const leave = (): void => void stdout.write(LEAVE_SCREEN)
  stdout.write(ENTER_SCREEN)
  process.once('exit', leave)
  const app = render(
    <Screen model={model} colour={!process.env.NO_COLOR} onReady={(draw) => (redraw = draw)} />,
    { exitOnCtrlC: false, patchConsole: false, maxFps: 120 },
  )
  const quit = (): void => app.unmount()
  const resize = (): void => redraw()
  stdout.on('resize', resize)
  for (const signal of SIGNALS) process.on(signal, quit)
  try {
    await app.waitUntilExit()
    return model
  } finally {
    for (const signal of SIGNALS) process.off(signal, quit)
    stdout.off('resize', resize)
    process.off('exit', leave)
    leave()
  }
}
