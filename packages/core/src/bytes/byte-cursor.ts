import { checkMessageSize } from '../limits.js'
import { NodeBuffer } from './bytes.js'

/** Room after the message, so that a reader may look a little ahead without a bounds check. */
const LOOK_AHEAD = 64
const USUAL_CAPACITY = 64 * 1024
/** The most text that a short string may keep alive. */
const WINDOW = 1024
const oneCharPerByte = NodeBuffer ? undefined : new TextDecoder('latin1')

interface Latin1Slicing {
  latin1Slice(start: number, end: number): string
}

/**
 * A position in a private copy of one message. The copy ends in a zero byte, which stops every
 * scanning loop, and has one `DataView` for all messages, since making one costs more than copying.
 */
export class ByteCursor {
  bytes: Uint8Array = new Uint8Array(LOOK_AHEAD)
  view: DataView = new DataView(this.bytes.buffer)
  position = 0
  end = 0
  private buffer: Latin1Slicing | undefined = undefined
  private text = ''
  private textStart = 0
  private textEnd = 0

  load(message: Uint8Array): void {
    const { length } = message
    const capacity = this.bytes.length - LOOK_AHEAD
    if (length > capacity || (capacity > USUAL_CAPACITY && length < capacity >> 4)) {
      this.resize(length)
    }
    this.bytes.set(message)
    this.bytes[length] = 0
    this.position = 0
    this.end = length
    this.textEnd = -1
  }

  /**
   * A stretch of ASCII as a string. A window of the message becomes a string at once, and each value
   * is a slice of it: far cheaper than a call into the runtime per value, but a value keeps its
   * window alive.
   */
  ascii(start: number, end: number): string {
    if (end > this.textEnd || start < this.textStart) {
      this.textStart = start
      this.textEnd = Math.max(end, Math.min(this.end, start + WINDOW))
      this.text = this.buffer
        ? this.buffer.latin1Slice(start, this.textEnd)
        : oneCharPerByte!.decode(this.bytes.subarray(start, this.textEnd))
    }
    return this.text.substring(start - this.textStart, end - this.textStart)
  }

  private resize(length: number): void {
    checkMessageSize(length)
    const capacity = length > USUAL_CAPACITY ? length : Math.min(length * 2 + 256, USUAL_CAPACITY)
    const memory = new ArrayBuffer(capacity + LOOK_AHEAD)
    this.bytes = new Uint8Array(memory)
    this.view = new DataView(memory)
    this.buffer = NodeBuffer?.from(memory) as Latin1Slicing | undefined
  }
}
