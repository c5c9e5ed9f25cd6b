import { readUtf8, RowtailError } from '@rowtail/core'
import { ByteCursor } from '@rowtail/core/internal'

/** Values that take no bytes, such as the nulls of an array, that one message may hold. */
const FREE_VALUES = 65_536

const long = new DataView(new ArrayBuffer(8))

/** Reads Avro's binary primitives. No length or count is trusted beyond the bytes that are left. */
export class AvroCursor extends ByteCursor {
  /** How many more elements and nested records the message may hold. */
  budget = 0
  depth = 0

  start(message: Uint8Array, position: number, freeValues: number = FREE_VALUES): void {
    this.load(message)
    this.position = position
    this.budget = message.length * 4 + freeValues
    this.depth = 0
  }

  int(): number {
    const { bytes } = this
    let at = this.position
    if (at >= this.end) throw this.truncated()
    let byte = bytes[at++]!
    let bits = byte & 127
    for (let shift = 7; byte > 127; shift += 7) {
      byte = bytes[at++]!
      if (shift === 28 && byte > 15) throw this.malformed('an int is longer than 32 bits')
      bits |= (byte & 127) << shift
    }
    if (at > this.end) throw this.truncated()
    this.position = at
    return (bits >>> 1) ^ -(bits & 1)
  }

  long(): bigint {
    this.longHalves()
    return long.getBigInt64(0, true)
  }

  /** A long as a number, where a number holds it. */
  count(): number | bigint {
    const { bytes, position } = this
    // Up to seven bytes, which is every timestamp in milliseconds, a double does the sums.
    let size = (bytes[position]! & 127) >> 1
    for (let at = position, scale = 64; at < position + 7 && at < this.end; scale *= 128) {
      if (bytes[at++]! > 127) size += (bytes[at]! & 127) * scale
      else {
        this.position = at
        return bytes[position]! & 1 ? -size - 1 : size
      }
    }
    this.longHalves()
    const high = long.getInt32(4, true)
    return high >= -0x1fffff && high <= 0x1fffff
      ? high * 2 ** 32 + long.getUint32(0, true)
      : long.getBigInt64(0, true)
  }

  /** Moves past `length` bytes, and gives where they start. */
  pass(length: number): number {
    const start = this.position
    if (length < 0) throw this.malformed('a length is negative')
    if (length > this.end - start) throw this.truncated()
    this.position = start + length
    return start
  }

  string(): string {
    const start = this.pass(this.int())
    const { bytes, position: end } = this
    let seen = 0
    let at = start
    for (; at + 4 <= end; at += 4) seen |= this.view.getInt32(at, true)
    for (; at < end; at++) seen |= bytes[at]!
    return (seen & 0x80808080) === 0 ? this.ascii(start, end) : readUtf8(bytes, start, end)
  }

  /** How many items the next block of an array or map has. */
  blockLength(): number {
    const count = this.int()
    if (count < 0) this.count()
    this.spend(Math.abs(count))
    return Math.abs(count)
  }

  spend(count: number): void {
    if ((this.budget -= count) < 0)
      throw this.malformed('it claims more values than its bytes can hold')
  }

  malformed(reason: string, position: number = this.position): RowtailError {
    const hint = 'The schema may not be the one that the producer used.'
    return new RowtailError('MALFORMED_MESSAGE', `not valid Avro: ${reason}`, { position, hint })
  }

  private truncated(): RowtailError {
    return this.malformed('the message ends too soon', this.end)
  }

  private longHalves(): void {
    const { bytes } = this
    let at = this.position
    if (at >= this.end) throw this.truncated()
    let low = 0
    let high = 0
    for (let shift = 0, byte = 128; byte > 127; shift += 7) {
      byte = bytes[at++]!
      if (shift === 63 && byte > 1) throw this.malformed('a long is longer than 64 bits')
      if (shift < 32) low |= (byte & 127) << shift
      if (shift === 28) high = (byte & 127) >> 4
      else if (shift > 28) high |= (byte & 127) << (shift - 32)
    }
    if (at > this.end) throw this.truncated()
    this.position = at
    const sign = -(low & 1)
    long.setInt32(0, ((low >>> 1) | (high << 31)) ^ sign, true)
    long.setInt32(4, (high >>> 1) ^ sign, true)
  }
}
