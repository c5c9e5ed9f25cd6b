import { render } from 'ink'
import type { ReactElement } from 'react'
import { readKeys } from './read-keys.js'
import { Screen } from './screen.js'
import type { ScreenModel } from './screen-model.js'

/** The alternate screen, and marks around pastes. */
const ENTER_SCREEN = '\x1b[?1049h\x1b[?2004h\x1b[H'
const LEAVE_SCREEN = '\x1b[?2004l\x1b[?1049l\x1b[?25h'
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** Records redraw the screen at most this often, in milliseconds. Keys redraw it at once. */
const FRAME_INTERVAL = 150

/** Shows a model until it quits, and leaves the terminal as it was. `listen` is given what redraws it. */
export async function runScreen(
  model: ScreenModel,
  listen: (onChange: (atOnce?: boolean) => void) => void,
): Promise<void> {
  const { stdin, stdout } = process
  const frame = (): ReactElement => <Screen model={model} colour={!process.env.NO_COLOR} />
  const leave = (): void => void stdout.write(LEAVE_SCREEN)
  stdin.setRawMode(true)
  stdout.write(ENTER_SCREEN)
  process.once('exit', leave)
  const app = render(frame(), { exitOnCtrlC: false, patchConsole: false, maxFps: 120 })
  let [open, timer] = [true, undefined as NodeJS.Timeout | undefined]
  const redraw = (): void => {
    timer = void clearTimeout(timer)
    if (open) app.rerender(frame())
  }
  const quit = (): void => {
    open = false
    app.unmount()
  }
  listen((atOnce) => {
    if (atOnce) clearTimeout(timer)
    if (atOnce || !timer) timer = setTimeout(redraw, atOnce ? 0 : FRAME_INTERVAL).unref()
  })
  const stopKeys = readKeys(stdin, model, (outcome) => (outcome ? quit() : redraw()))
  stdout.on('resize', redraw)
  for (const signal of SIGNALS) process.on(signal, quit)
  try {
    await app.waitUntilExit()
  } finally {
    open = false
    stopKeys()
    for (const signal of SIGNALS) process.off(signal, quit)
    stdout.off('resize', redraw)
    process.off('exit', leave)
    // After a hang-up there is no terminal to restore.
    stdin.on('error', () => {}).setRawMode(false)
    leave()
  }
}
