const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** How long an interrupt waits for a reader that has stalled. */
const GRACE_MILLIS = 1000

/**
 * A signal that kills the process in the middle of a write would leave half a line. So the signal is
 * caught, `finishWrites` is awaited, and the same signal is raised again. The shell then sees the
 * usual status. This gives a function that undoes it.
 */
export function deferInterrupts(finishWrites: () => Promise<void>): () => void {
  function stopListening(): void {
    for (const signal of SIGNALS) process.off(signal, onSignal)
  }

  function onSignal(signal: NodeJS.Signals): void {
    stopListening()
    const raise = (): void => void process.kill(process.pid, signal)
    setTimeout(raise, GRACE_MILLIS)
    void finishWrites().then(raise)
  }

  for (const signal of SIGNALS) process.on(signal, onSignal)
  return stopListening
}
