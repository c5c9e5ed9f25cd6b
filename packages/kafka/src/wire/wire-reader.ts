import { viewOf } from './crc.js'

const text = new TextDecoder('utf-8', { ignoreBOM: true })

/** Reads Kafka's primitive types. Running past the end throws a `RangeError`. */
export class WireReader {
  readonly bytes: Uint8Array
  readonly view: DataView
  at: number
  private readonly memory: ArrayBufferLike
  private readonly base: number

  constructor(bytes: Uint8Array, at = 0) {
    this.bytes = bytes
    this.view = viewOf(bytes)
    this.at = at
    this.memory = bytes.buffer
    this.base = bytes.byteOffset
  }

  int8(): number {
    return this.view.getInt8(this.at++)
  }

  int16(): number {
    return this.view.getInt16((this.at += 2) - 2)
  }

  int32(): number {
    return this.view.getInt32((this.at += 4) - 4)
  }

  int64(): bigint {
    return this.view.getBigInt64((this.at += 8) - 8)
  }

  /** A zigzag integer of up to 64 bits, exact up to 52. */
  varint(): number {
    let byte = this.view.getUint8(this.at++)
    if (byte < 128) return (byte >>> 1) ^ -(byte & 1)
    const negative = byte & 1
    let value = (byte & 127) >>> 1
    for (let scale = 64; byte >= 128; scale *= 128) {
      if (scale > 2 ** 62) throw new RangeError('a number is too long')
      byte = this.view.getUint8(this.at++)
      value += (byte & 127) * scale
    }
    return negative ? -value - 1 : value
  }

  /** An integer of up to 32 bits with no sign. */
  uvarint(): number {
    let value = 0
    for (let scale = 1; scale < 2 ** 35; scale *= 128) {
      const byte = this.view.getUint8(this.at++)
      value += (byte & 127) * scale
      if (byte < 128) return value
    }
    throw new RangeError('a number is too long')
  }

  /** A view, not a copy. A negative length is null. */
  take(length: number): Uint8Array | null {
    if (length < 0) return null
    if (this.at + length > this.bytes.length) throw new RangeError('a length runs past the end')
    return new Uint8Array(this.memory, this.base + (this.at += length) - length, length)
  }

  text(length: number): string {
    return text.decode(this.take(length) ?? undefined)
  }

  list<T>(readItem: () => T): T[] {
    const items: T[] = []
    for (let count = this.int32(); count > 0; count--) items.push(readItem())
    return items
  }
}
