/** Gives a function that waits for a promise, but no longer than it is told. Unlike a race, it leaves nothing behind. */
export function pollable<T>(promise: Promise<T>): (millis: number) => Promise<T | undefined> {
  let [settled, wake] = [false, (): void => {}]
  const settle = (): void => {
    settled = true
    wake()
  }
  promise.then(settle, settle)
  return async (millis) => {
    let timer: NodeJS.Timeout | undefined
    if (!settled)
      await new Promise<void>((resolve) => (timer = setTimeout((wake = resolve), millis)))
    clearTimeout(timer)
    return settled ? promise : undefined
  }
}
