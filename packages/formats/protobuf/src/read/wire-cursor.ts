import { limits, readUtf8, type Row, RowtailError } from '@rowtail/core'
import { ByteCursor, tooDeep } from '@rowtail/core/internal'
import { FIXED32, FIXED64, GROUP, GROUP_END, SIZED, VARINT } from '../schema/model.js'

const halves = new Int32Array(2)
const whole = new BigInt64Array(halves.buffer)

/** Reads Protobuf's wire types. A value may run a little past its end, which the caller checks after it. */
export class WireCursor extends ByteCursor {
  /** The upper half of the last varint. */
  high = 0

  malformed(reason: string, position: number = this.position): RowtailError {
    return new RowtailError('MALFORMED_MESSAGE', `not valid Protobuf: ${reason}`, {
      position: Math.min(position, this.end),
    })
  }

  /** The lower half of a varint, with a sign. */
  varint(): number {
    const byte = this.bytes[this.position++]!
    this.high = 0
    return byte > 127 ? this.longVarint(byte) : byte
  }

  private longVarint(byte: number): number {
    const { bytes } = this
    let low = byte & 127
    let high = 0
    for (let shift = 7; byte > 127; shift += 7) {
      if (shift === 70) throw this.malformed('a number has over ten bytes')
      byte = bytes[this.position++]!
      if (shift < 32) low |= (byte & 127) << shift
      if (shift === 28) high = (byte & 127) >> 4
      else if (shift > 28) high |= (byte & 127) << (shift - 32)
    }
    this.high = high
    return low
  }

  long(): bigint {
    halves[0] = this.varint()
    halves[1] = this.high
    return whole[0]!
  }

  tag(): number {
    const at = this.position
    const tag = this.varint() >>> 0
    if (tag < 8 || this.high !== 0 || this.position - at > 5)
      throw this.malformed('a tag has no field number', at)
    return tag
  }

  /** Reads a length, and gives where its content ends. */
  sized(limit: number): number {
    const end = (this.varint() >>> 0) + this.position
    if (end > limit || this.high !== 0) throw this.malformed('a length runs past the end')
    return end
  }

  string(end: number): string {
    const { bytes, position: start } = this
    this.position = end
    let bits = 0
    for (let at = start; at < end; at++) bits |= bytes[at]!
    return bits < 128 ? this.ascii(start, end) : readUtf8(bytes, start, end)
  }

  /** Moves past the value of a tag, and gives where its content ends, which for a group is before its last tag. */
  skip(tag: number, limit: number, depth: number): number {
    const wire = tag & 7
    if (wire === VARINT) this.varint()
    else if (wire === FIXED64 || wire === FIXED32) this.position += wire === FIXED64 ? 8 : 4
    else if (wire === SIZED) this.position = this.sized(limit)
    else if (wire !== GROUP)
      throw this.malformed(
        wire === GROUP_END ? 'a group ends that never began' : `there is no wire type ${wire}`,
      )
    else if (depth >= limits.nesting) throw tooDeep(this.position)
    else {
      while (this.position < limit) {
        const [end, inner] = [this.position, this.tag()]
        if (inner === tag + 1) return end
        this.skip(inner, limit, depth + 1)
      }
      throw this.malformed('a group never ends')
    }
    return this.position
  }

  checkEnd(end: number): void {
    if (this.position > end) throw this.malformed('a value runs past the end', end)
  }
}

/** Reads a message from its stretches, as pairs of a start and an end. Several are merged, and none gives the defaults. */
export type MessageReader<T = Row> = (
  cursor: WireCursor,
  stretches: readonly number[],
  depth: number,
) => T
