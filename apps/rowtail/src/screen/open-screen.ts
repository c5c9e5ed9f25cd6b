import type { Scan } from '@rowtail/reader/internal'
import { FAILED } from '../cli/exit-status.js'
import { runScreen } from './terminal/run-screen.js'
import { Picker, type PickerTopic } from './topics/picker.js'
import { Viewer } from './viewer/viewer.js'

/** Shows the first scan, or with `state` its latest rows, until the user quits. Gives the exit status. */
export async function openScreen(scans: readonly Scan[], state?: boolean): Promise<number> {
  let onChange = (): void => {}
  const viewer = new Viewer(scans, { state }, () => onChange())
  try {
    // A wrong topic name belongs on the command line, not on a screen that shows nothing else.
    await new Promise<void>((resolve) => {
      onChange = () => void (viewer.reader.state !== 'starting' && resolve())
      setTimeout(resolve, 1500).unref()
    })
    if (!viewer.reader.error) {
      await runScreen((redraw) => {
        onChange = redraw
        return viewer
      })
    }
  } finally {
    viewer.reader.stop()
    await viewer.reader.done
  }
  if (viewer.reader.error) throw viewer.reader.error
  return viewer.reader.failures > 0 ? FAILED : 0
}

/** Gives the topic that the user picks, if any. */
export async function pickTopic(
  topics: readonly PickerTopic[],
  origin: string,
): Promise<string | undefined> {
  return (await runScreen(() => new Picker(topics, origin))).picked
}
