import { isWorthIt, nativeCrc } from './native.js'

/** The checksum of `bytes` from `start` to `end`, as a signed 32-bit number. */
export type Checksum = (view: DataView, start: number, end: number) => number

/** Eight tables let the loop take eight bytes a step. */
function slicedCrc(polynomial: number): Checksum {
  const table = new Int32Array(8 * 256)
  for (let byte = 0; byte < 256; byte++) {
    let crc = byte
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? polynomial : 0)
    table[byte] = crc
  }
  for (let i = 256; i < table.length; i++)
    table[i] = (table[i - 256]! >>> 8) ^ table[table[i - 256]! & 255]!

  return (view, start, end) => {
    let crc = -1
    let at = start
    for (; at + 8 <= end; at += 8) {
      const low = crc ^ view.getInt32(at, true)
      const high = view.getInt32(at + 4, true)
      // prettier-ignore
      crc =
        table[1792 + (low & 255)]! ^ table[1536 + ((low >>> 8) & 255)]! ^
        table[1280 + ((low >>> 16) & 255)]! ^ table[1024 + (low >>> 24)]! ^
        table[768 + (high & 255)]! ^ table[512 + ((high >>> 8) & 255)]! ^
        table[256 + ((high >>> 16) & 255)]! ^ table[high >>> 24]!
    }
    for (; at < end; at++) crc = (crc >>> 8) ^ table[(crc ^ view.getUint8(at)) & 255]!
    return ~crc
  }
}

const plainCrc32c = slicedCrc(0x82f63b78)

/** Guards record batches. */
export const crc32c: Checksum = (view, start, end) => {
  const native = end - start > 512 && isWorthIt(end - start) && nativeCrc()
  return native
    ? native.crc32c(new Uint8Array(view.buffer, view.byteOffset + start, end - start)) | 0
    : plainCrc32c(view, start, end)
}

/** Guards the messages of Kafka 0.10 and before. */
export const crc32: Checksum = slicedCrc(0xedb88320)

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
}
