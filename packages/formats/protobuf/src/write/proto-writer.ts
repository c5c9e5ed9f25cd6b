import type { Bytes } from '@rowtail/core'
import { checkMessageSize, copyBytes } from '@rowtail/core/internal'

/** Writes Protobuf's wire types into a buffer that grows. */
export class ProtoWriter {
  length = 0
  private bytes = new Uint8Array(1024)
  private view = new DataView(this.bytes.buffer)

  /** A number below 2^53, or any 64 bits. */
  varint(value: number | bigint): void {
    this.reserve(10)
    let rest = typeof value === 'bigint' ? BigInt.asUintN(64, value) : value
    for (; rest > Number.MAX_SAFE_INTEGER; rest = (rest as bigint) >> 7n)
      this.bytes[this.length++] = Number((rest as bigint) & 127n) | 128
    for (rest = Number(rest); rest > 127; rest = Math.floor(rest / 128))
      this.bytes[this.length++] = (rest % 128) | 128
    this.bytes[this.length++] = rest
  }

  fixed(size: number, set: (view: DataView, at: number) => void): void {
    this.reserve(size)
    set(this.view, this.length)
    this.length += size
  }

  raw(bytes: Uint8Array): void {
    this.fixed(bytes.length, (_, at) => this.bytes.set(bytes, at))
  }

  /** Puts its length before what `write` writes. */
  sized(write: () => void): void {
    const start = this.length
    write()
    const content = this.bytes.slice(start, this.length)
    this.length = start
    this.varint(content.length)
    this.raw(content)
  }

  message(write: () => void): Bytes {
    this.length = 0
    write()
    return copyBytes(this.bytes.subarray(0, this.length))
  }

  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return
    checkMessageSize(this.length + count)
    const larger = new Uint8Array(2 * (this.length + count))
    larger.set(this.bytes)
    this.view = new DataView((this.bytes = larger).buffer)
  }
}
