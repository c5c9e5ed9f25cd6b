/** Counts records by the second, over the last few seconds. */
export class RateMeter {
  private readonly counts = new Map<number, number>()

  add(count: number, now: number = Date.now()): void {
    const second = Math.floor(now / 1000)
    this.counts.set(second, (this.counts.get(second) ?? 0) + count)
    for (const old of this.counts.keys()) if (old < second - 60) this.counts.delete(old)
  }

  /** The counts of the last whole seconds, oldest first. */
  history(seconds: number, now: number = Date.now()): number[] {
    const current = Math.floor(now / 1000)
    return Array.from(
      { length: seconds },
      (_, index) => this.counts.get(current - seconds + index) ?? 0,
    )
  }
}
