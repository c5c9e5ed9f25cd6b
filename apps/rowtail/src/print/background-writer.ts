import { fstatSync, write } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'

/** No more than this waits behind the write that is under way, but for the last chunk. */
const MOST_WAITING = 1 << 20

/** Writes standard output on another thread. A pipe takes 64 KiB at a time, and waking its reader is slow. */
export class BackgroundWriter {
  private filling: Buffer = Buffer.allocUnsafe(2 * MOST_WAITING)
  private spare: Buffer = Buffer.allocUnsafe(2 * MOST_WAITING)
  private length = 0
  private running: Promise<void> | undefined
  private hasFailed = false
  private readonly waiting: (() => void)[] = []
  private readonly onFailure: (error: Error) => void

  /** Gives nothing unless standard output is a pipe of its own: a notice could land within a line. */
  static open(onFailure: (error: Error) => void): BackgroundWriter | undefined {
    const [output, errors] = [fstatSync(1), fstatSync(2)]
    if (!output.isFIFO() || output.ino === errors.ino) return undefined
    const { _handle: handle } = process.stdout as { _handle?: { setBlocking?(on: true): number } }
    return handle?.setBlocking?.(true) === 0 ? new BackgroundWriter(onFailure) : undefined
  }

  private constructor(onFailure: (error: Error) => void) {
    this.onFailure = onFailure
  }

  /** Copies the chunk, and settles when there is room for more. */
  async write(chunk: Uint8Array): Promise<void> {
    const end = this.length + chunk.length
    if (end > this.filling.length) this.filling = Buffer.concat([this.filling], end)
    this.filling.set(chunk, this.length)
    this.length = end
    this.running ??= this.run()
    if (this.length > MOST_WAITING) await new Promise<void>((resolve) => this.waiting.push(resolve))
  }

  /** Settles when all is written, or a write has failed. */
  async finish(): Promise<void> {
    await this.running
  }

  private async run(): Promise<void> {
    do {
      const bytes = this.filling.subarray(0, this.length)
      ;[this.filling, this.spare, this.length] = [this.spare, this.filling, 0]
      for (const wake of this.waiting.splice(0)) wake()
      await this.writeAll(bytes)
    } while (this.length > 0)
    this.running = undefined
  }

  private async writeAll(bytes: Buffer): Promise<void> {
    for (let at = 0; at < bytes.length && !this.hasFailed;) {
      try {
        at += (await promisify(write)(1, bytes, at, bytes.length - at)).bytesWritten
      } catch (error) {
        // Another process that shares the pipe may have made it non-blocking again.
        if ((error as NodeJS.ErrnoException).code === 'EAGAIN') await sleep(1)
        else {
          this.hasFailed = true
          this.onFailure(error as Error)
        }
      }
    }
  }
}
