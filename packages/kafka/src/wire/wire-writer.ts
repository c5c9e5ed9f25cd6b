/** Writes Kafka's primitive types into a buffer that grows. */
export class WireWriter {
  bytes: Buffer
  length = 0

  constructor(capacity = 1024) {
    this.bytes = Buffer.allocUnsafe(capacity)
  }

  int8(value: number): this {
    this.length = this.reserve(1).writeInt8(value, this.length)
    return this
  }

  int16(value: number): this {
    this.length = this.reserve(2).writeInt16BE(value, this.length)
    return this
  }

  int32(value: number): this {
    this.length = this.reserve(4).writeInt32BE(value, this.length)
    return this
  }

  int64(value: bigint): this {
    this.length = this.reserve(8).writeBigInt64BE(value, this.length)
    return this
  }

  varint(value: number): this {
    return this.uvarint(zigzag(value))
  }

  uvarint(value: number): this {
    const bytes = this.reserve(10)
    let rest = value
    for (; rest > 127; rest = Math.floor(rest / 128)) bytes[this.length++] = (rest & 127) | 128
    bytes[this.length++] = rest
    return this
  }

  raw(bytes: Uint8Array): this {
    this.reserve(bytes.length).set(bytes, this.length)
    this.length += bytes.length
    return this
  }

  /** Bytes after their length as a varint, which is -1 for null. */
  varbytes(bytes: Uint8Array | null): this {
    return bytes ? this.varint(bytes.length).raw(bytes) : this.varint(-1)
  }

  string(text: string | null): this {
    return text === null
      ? this.int16(-1)
      : this.int16(Buffer.byteLength(text)).raw(Buffer.from(text))
  }

  list<T>(items: readonly T[], writeItem: (item: T) => void): this {
    this.int32(items.length)
    items.forEach(writeItem)
    return this
  }

  finish(): Buffer {
    return this.bytes.subarray(0, this.length)
  }

  private reserve(count: number): Buffer {
    if (this.length + count > this.bytes.length) {
      const larger = Buffer.allocUnsafe(2 * (this.length + count))
      this.bytes.copy(larger, 0, 0, this.length)
      this.bytes = larger
    }
    return this.bytes
  }
}

function zigzag(value: number): number {
  return value < 0 ? -2 * value - 1 : 2 * value
}

export function varintSize(value: number): number {
  let size = 1
  for (let rest = zigzag(value); rest > 127; rest = Math.floor(rest / 128)) size++
  return size
}
