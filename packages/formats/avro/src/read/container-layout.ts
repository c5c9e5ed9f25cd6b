// An object container file is a header, which ends in a marker of 16 bytes, and then blocks.
// A block is a count of rows, a length, that many bytes of data, and the marker again.
import { readUtf8, RowtailError } from '@rowtail/core'
import { toHex } from '@rowtail/core/internal'

const MAGIC = '4f626a01'
const MAGIC_BYTES = 4
export const MARKER_BYTES = 16
export const MAX_LONG_BYTES = 10

export function isContainer(bytes: Uint8Array): boolean {
  return bytes[0] === 0x4f && bytes.length > 32 && toHex(bytes.subarray(0, MAGIC_BYTES)) === MAGIC
}

/** Whether a whole file starts as a container does, and ends before even the shortest header would. */
export function isContainerStump(file: Uint8Array): boolean {
  return !isContainer(file) && toHex(file.subarray(0, MAGIC_BYTES)) === MAGIC
}

export function malformedContainer(reason: string): RowtailError {
  return new RowtailError('MALFORMED_MESSAGE', `not a valid Avro container: ${reason}`)
}

export interface ContainerHeader {
  readonly schema: string
  readonly codec: string
  readonly marker: Uint8Array
}

/** Reads the parts of a container. It throws where the bytes end too soon. */
export class ContainerCursor {
  position = 0
  private readonly bytes: Uint8Array

  constructor(bytes: Uint8Array) {
    this.bytes = bytes
  }

  take(length: number): Uint8Array {
    const start = this.position
    if (!(length >= 0 && start + length <= this.bytes.length))
      throw malformedContainer('it is cut off')
    this.position += length
    return this.bytes.subarray(start, this.position)
  }

  long(): number {
    let zigzag = 0
    for (let index = 0; index < MAX_LONG_BYTES; index++) {
      const byte = this.take(1)[0]!
      zigzag += (byte & 127) * 128 ** index
      if (byte < 128) return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2
    }
    throw malformedContainer('a count is longer than 64 bits')
  }

  header(): ContainerHeader {
    this.take(MAGIC_BYTES)
    const entries = new Map<string, Uint8Array>()
    for (let count = this.long(); count !== 0; count = this.long()) {
      // A negative count is followed by the size of its entries.
      if (count < 0) this.long()
      for (let left = Math.abs(count); left > 0; left--) {
        const name = readUtf8(this.take(this.long()))
        entries.set(name, this.take(this.long()))
      }
    }
    const textOf = (name: string): string | undefined => {
      const value = entries.get(name)
      return value && readUtf8(value)
    }
    const marker = this.take(MARKER_BYTES)
    return { schema: textOf('avro.schema') ?? '', codec: textOf('avro.codec') ?? 'null', marker }
  }
}
