import type { Line } from './line.js'

/** Lines that keep their numbers while more arrive. */
export interface Lines {
  /** The number of the oldest line held, which is also how many have left. */
  readonly first: number
  /** One more than the number of the newest line. */
  readonly end: number
  at(number: number): Line | undefined
}

const weigh = ({ decoded: { record, changes } }: Line): number =>
  ((record.value?.length ?? 0) + (record.key?.length ?? 0)) / Math.max(1, changes.length)

/** The newest lines, up to a count and a total size of their messages. */
export class LineBuffer implements Lines {
  first = 0
  end = 0
  private bytes = 0
  private readonly mostBytes: number
  private readonly slots: (Line | undefined)[]

  constructor(mostLines = 10_000, mostBytes: number = 64 * 1024 * 1024) {
    this.slots = Array.from({ length: mostLines })
    this.mostBytes = mostBytes
  }

  /** Whether the next line would push the oldest out. */
  get full(): boolean {
    return this.end - this.first === this.slots.length || this.bytes > this.mostBytes
  }

  at(number: number): Line | undefined {
    return number >= this.first && number < this.end
      ? this.slots[number % this.slots.length]
      : undefined
  }

  /** `onLeave` hears of each line that this one pushes out. */
  push(line: Line, onLeave?: (line: Line) => void): void {
    while (this.full) {
      onLeave?.(this.at(this.first)!)
      this.bytes -= weigh(this.at(this.first)!)
      this.slots[this.first++ % this.slots.length] = undefined
    }
    this.bytes += weigh(line)
    this.slots[this.end++ % this.slots.length] = line
  }
}
