import { RowtailError } from '@rowtail/core'

/** An answer from the cluster that is asked for again and again while its view is shown. */
export class Poll<T> {
  value: T | undefined
  /** Why the last try failed. `value` is then an older answer. */
  problem: string | undefined
  private readonly ask: () => Promise<T>
  private readonly interval: number
  private readonly onAnswer: () => void
  private timer: NodeJS.Timeout | undefined
  private running = false
  private busy = false

  constructor(ask: () => Promise<T>, interval: number, onAnswer: () => void) {
    this.ask = ask
    this.interval = interval
    this.onAnswer = onAnswer
  }

  setRunning(running: boolean): void {
    this.running = running
    clearTimeout(this.timer)
    // A view that is only passed on the way to another asks nothing.
    if (running && !this.busy) this.timer = setTimeout(() => void this.refresh(), 0)
  }

  private async refresh(): Promise<void> {
    this.busy = true
    try {
      this.value = await this.ask()
      this.problem = undefined
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
      this.problem = [error.reason, error.hint].filter(Boolean).join('. ')
    }
    this.busy = false
    this.onAnswer()
    if (this.running) this.timer = setTimeout(() => void this.refresh(), this.interval).unref()
  }
}
