import { gunzipSync } from 'node:zlib'
import { limits, RowtailError } from '@rowtail/core'
import { loadLibrary } from '@rowtail/core/internal'
import libraries from '../libraries.cjs'
import { viewOf } from './crc.js'
import { isWorthIt, nativeLz4, nativeSnappy } from './native.js'
import { decompressZstd, loadZstd } from './zstd.js'

interface Lz4 {
  decompressBlock(
    from: Uint8Array,
    to: Uint8Array,
    start: number,
    length: number,
    at: number,
  ): number
}
interface Lz4Block {
  readonly bytes: Uint8Array
  readonly stored: boolean
}
interface Snappy {
  uncompress(block: Uint8Array): Uint8Array
}

const LIMIT = limits.inflatedBatchBytes
const INFLATERS = [undefined, inflateGzip, inflateSnappy, inflateLz4, inflateZstd]

/** Loads what `inflate` needs for these attributes and cannot load synchronously. */
export async function prepareInflate(attributes: Iterable<number>): Promise<void> {
  for (const bits of attributes) if (INFLATERS[bits & 7] === inflateZstd) return loadZstd()
}

/** Undoes the compression that the low bits of a batch's attributes name. It gives the blocks apart, since joining them is slow. */
export function inflate(attributes: number, bytes: Uint8Array): Uint8Array[] {
  const codec = attributes & 7
  if (codec === 0) return [bytes]
  const inflater = INFLATERS[codec]
  if (!inflater) throw new Error(`it names the unknown compression ${codec}`)
  return [inflater(bytes)].flat()
}

function checkSize(size: number): void {
  if (size > LIMIT)
    throw new RowtailError('LIMIT_EXCEEDED', 'it inflates past the limit of 256 MiB')
}

function inflateGzip(bytes: Uint8Array): Uint8Array {
  try {
    return gunzipSync(bytes, {
      maxOutputLength: LIMIT,
      chunkSize: Math.max(1024, bytes.length * 4),
    })
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') checkSize(Infinity)
    throw error
  }
}

/** librdkafka writes one bare block. Java writes a 16-byte header, then blocks with their lengths. */
function inflateSnappy(bytes: Uint8Array): Uint8Array[] {
  const view = viewOf(bytes)
  const framed = bytes.length >= 16 && view.getUint32(0) === 0x82534e41
  const blocks = framed ? [] : [bytes]
  for (let at = 16; framed && at < bytes.length; at += 4 + view.getUint32(at)) {
    blocks.push(bytes.subarray(at + 4, at + 4 + view.getUint32(at)))
  }
  let total = 0
  for (const block of blocks) {
    let size = 0
    for (let at = 0; at < 5; at++) {
      size += (block[at]! & 127) * 128 ** at
      if (block[at]! < 128) break
    }
    checkSize((total += size))
    if (!(size <= block.length * 32)) throw new Error('a snappy block claims more than it can hold')
  }
  const native = isWorthIt(total) && nativeSnappy()
  return blocks.map((block) =>
    native
      ? native.uncompressSync(block)
      : (loadLibrary(libraries.snappy) as Snappy).uncompress(block),
  )
}

/** The addon reads a block from after the most that it may hold. */
let prefixed = Buffer.alloc(0)

/** Gives nothing for a block that it cannot read. */
function inflateLz4Natively(block: Uint8Array, most: number): Uint8Array | undefined {
  if (prefixed.length < block.length + 4) prefixed = Buffer.allocUnsafe(2 * block.length + 4)
  prefixed.writeUInt32LE(Math.min(most, block.length * 255))
  prefixed.set(block, 4)
  try {
    return nativeLz4()?.uncompressSync(prefixed.subarray(0, block.length + 4))
  } catch {
    return undefined
  }
}

/** The frame's own checksums are skipped: the batch has one, and old Kafka got the header's wrong. */
function inflateLz4(bytes: Uint8Array): Uint8Array[] | Uint8Array {
  const view = viewOf(bytes)
  if (view.getUint32(0, true) !== 0x184d2204) throw new Error('it is not an LZ4 frame')
  const [flags, most] = [bytes[4]!, 256 << (2 * ((bytes[5]! >> 4) & 7))]
  const blocks: Lz4Block[] = []
  for (let at = 7 + (flags & 8 ? 8 : 0) + (flags & 1 ? 4 : 0); view.getInt32(at, true) !== 0;) {
    const end = at + 4 + (view.getInt32(at, true) & 0x7fffffff)
    if (end > bytes.length) throw new Error('an LZ4 block runs past the end')
    blocks.push({ bytes: bytes.subarray(at + 4, end), stored: view.getInt32(at, true) < 0 })
    at = end + (flags & 16 ? 4 : 0)
  }
  const independent = (flags & 32) !== 0
  if (!independent || !isWorthIt(4 * bytes.length)) return inflateLz4Plainly(blocks, bytes.length)
  const chunks: Uint8Array[] = []
  let length = 0
  for (const block of blocks) {
    const chunk = block.stored ? block.bytes : inflateLz4Natively(block.bytes, most)
    if (!chunk) return inflateLz4Plainly(blocks, bytes.length)
    checkSize((length += chunk.length))
    chunks.push(chunk)
  }
  return chunks
}

function inflateLz4Plainly(blocks: readonly Lz4Block[], size: number): Uint8Array {
  const lz4 = loadLibrary(libraries.lz4) as Lz4
  let output = Buffer.allocUnsafe(Math.min(LIMIT, size * 6))
  let length = 0
  for (const { bytes, stored } of blocks) {
    const end = stored
      ? length + bytes.length
      : lz4.decompressBlock(bytes, output, 0, bytes.length, length)
    if (end > output.length) {
      // What did not fit was dropped, so the block is read again into more room.
      checkSize(end)
      output = Buffer.concat([output.subarray(0, length)], Math.min(LIMIT, end * 2))
      if (!stored) lz4.decompressBlock(bytes, output, 0, bytes.length, length)
    }
    if (stored) output.set(bytes, length)
    length = end
  }
  return output.subarray(0, length)
}

function inflateZstd(bytes: Uint8Array): Uint8Array {
  const inflated = decompressZstd(bytes, LIMIT)
  checkSize(inflated?.length ?? Infinity)
  return inflated!
}
